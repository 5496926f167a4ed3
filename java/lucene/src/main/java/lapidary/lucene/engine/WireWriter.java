package lapidary.lucene.engine;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;

/** Writes what Rust's {@code wire::Reader} reads. */
final class WireWriter {
  private final BytesRefBuilder bytes = new BytesRefBuilder();

  WireWriter number(long value) {
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      bytes.append((byte) (rest | 0x80));
    }
    bytes.append((byte) rest);
    return this;
  }

  WireWriter flag(boolean value) {
    return number(value ? 1 : 0);
  }

  WireWriter bytes(BytesRef value) {
    number(value.length).bytes.append(value);
    return this;
  }

  /** Appends the start of what another writer has finished. */
  WireWriter raw(byte[] written, int length) {
    bytes.append(written, 0, length);
    return this;
  }

  WireWriter optionalBytes(BytesRef value) {
    number(value == null ? 0 : value.length + 1L);
    if (value != null) {
      bytes.append(value);
    }
    return this;
  }

  WireWriter floating(double value) {
    bytes.append(
        ByteBuffer.allocate(Double.BYTES).order(ByteOrder.LITTLE_ENDIAN).putDouble(value).array(),
        0,
        Double.BYTES);
    return this;
  }

  <T> WireWriter list(List<T> items, Consumer<T> write) {
    number(items.size());
    items.forEach(write);
    return this;
  }

  byte[] finish() {
    return Arrays.copyOf(bytes.bytes(), bytes.length());
  }
}
