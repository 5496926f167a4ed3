/** When are facets counted, and what becomes of one that fails? */
package lapidary.solr.plan;
