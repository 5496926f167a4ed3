/** The slower tests of hosts, which the task {@code hostsTest} runs on several Solrs and JDKs. */
package lapidary.install.hosts;
