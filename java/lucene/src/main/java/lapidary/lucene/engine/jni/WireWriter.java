package lapidary.lucene.engine.jni;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;

/** Writes what Rust's {@code wire::Reader} reads. */
public final class WireWriter {
  private final BytesRefBuilder bytes = new BytesRefBuilder();
  private final Set<Long> objects = new HashSet<>();

  public WireWriter number(long value) {
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      bytes.append((byte) (rest | 0x80));
    }
    bytes.append((byte) rest);
    return this;
  }

  public WireWriter tag(Enum<?> value) {
    return number(value.ordinal());
  }

  public WireWriter flag(boolean value) {
    return number(value ? 1 : 0);
  }

  public WireWriter bytes(BytesRef value) {
    number(value.length).bytes.append(value);
    return this;
  }

  /** Refers to a native object, or with null to none. */
  public WireWriter object(NativeObject object) {
    if (object != null) {
      objects.add(object.handle);
    }
    return number(object == null ? 0 : object.handle);
  }

  /** Writes a part that the reader can skip. */
  public WireWriter nested(Consumer<WireWriter> write) {
    WireWriter part = new WireWriter();
    write.accept(part);
    objects.addAll(part.objects);
    return bytes(part.bytes.get());
  }

  /** All that were referred to, for the boundary to check and to hold during the call. */
  public long[] objects() {
    long[] handles = new long[objects.size()];
    int next = 0;
    for (long handle : objects) {
      handles[next++] = handle;
    }
    return handles;
  }

  public WireWriter optionalBytes(BytesRef value) {
    number(value == null ? 0 : value.length + 1L);
    if (value != null) {
      bytes.append(value);
    }
    return this;
  }

  public WireWriter floating(double value) {
    bytes.append(
        ByteBuffer.allocate(Double.BYTES).order(ByteOrder.LITTLE_ENDIAN).putDouble(value).array(),
        0,
        Double.BYTES);
    return this;
  }

  public <T> WireWriter list(List<T> items, Consumer<T> write) {
    number(items.size());
    items.forEach(write);
    return this;
  }

  public byte[] finish() {
    return Arrays.copyOf(bytes.bytes(), bytes.length());
  }
}
