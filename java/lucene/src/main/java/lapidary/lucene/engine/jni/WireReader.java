package lapidary.lucene.engine.jni;

import org.apache.lucene.store.ByteArrayDataInput;
import org.apache.lucene.util.BytesRef;

/** Reads what Rust's {@code wire::Writer} writes. */
public final class WireReader {
  private final ByteArrayDataInput input;
  private final byte[] bytes;

  public WireReader(byte[] bytes) {
    this(new BytesRef(bytes));
  }

  public WireReader(BytesRef part) {
    this.bytes = part.bytes;
    this.input = new ByteArrayDataInput(part.bytes, part.offset, part.length);
  }

  public long number() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = input.readByte();
      value |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }

  public int size() {
    return Math.toIntExact(number());
  }

  /** Takes all values of the enum. */
  public <T> T tag(T[] values) {
    return values[size()];
  }

  public boolean flag() {
    return number() != 0;
  }

  public double floating() {
    return Double.longBitsToDouble(input.readLong());
  }

  public void skipLength() {
    input.skipBytes(Integer.BYTES);
  }

  /** The result shares the reader's array. */
  public BytesRef bytes() {
    return take(size());
  }

  /** A copy, checked against the end, for bytes that came over the network. */
  public byte[] ownBytes() {
    int length = input.eof() ? -1 : size();
    if (length < 0 || length > bytes.length - input.getPosition()) {
      throw new IllegalArgumentException("it is cut short");
    }
    return BytesRef.deepCopyOf(take(length)).bytes;
  }

  public BytesRef optionalBytes() {
    int lengthPlusOne = size();
    return lengthPlusOne == 0 ? null : take(lengthPlusOne - 1);
  }

  public BytesRef take(int length) {
    BytesRef value = new BytesRef(bytes, input.getPosition(), length);
    input.skipBytes(length);
    return value;
  }
}
