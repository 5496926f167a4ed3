/** What an operator relies on: the memory budget, metrics, faults and long runs. */
package lapidary.operations;
