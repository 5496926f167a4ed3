<!--
  Grant the loadLibrary permission (docs/install.md), copy lib/* into <solr_home>/lib/, paste the
  "facet" line inside <config> in solrconfig.xml, and restart.
-->

<!-- child.facet.field. It takes the name of Solr's default component, so handlers need no change. -->
<searchComponent name="facet" class="lapidary.solr.FacetComponent"/>

<!-- Leave out the lines below: this build does not have their classes. -->

<!-- json.facet -->
<searchComponent name="facet_module" class="lapidary.solr.JsonFacetComponent"/>

<!-- stats.field -->
<searchComponent name="stats" class="lapidary.solr.StatsComponent"/>

<!-- fq={!tree f=FIELD}PATH -->
<queryParser name="tree" class="lapidary.solr.TreeQParserPlugin"/>
