/** How is Rust called? The library, its functions and the encoding of their arguments. */
package lapidary.lucene.engine.jni;
