/** Holds the manual to the product. */
package lapidary.docs;
