<!--
  Copy lib/* into <solr_home>/lib/, paste these lines inside <config> in solrconfig.xml, and restart.
  Each line works without the others. The components take the names of Solr's defaults, so every
  handler on every shard uses them.
-->

<!-- child.*, facet.field, pivots and trees -->
<searchComponent name="facet" class="lapidary.solr.FacetComponent"/>

<!-- json.facet -->
<searchComponent name="facet_module" class="lapidary.solr.JsonFacetComponent"/>

<!-- stats.field -->
<searchComponent name="stats" class="lapidary.solr.StatsComponent"/>

<!-- fq={!tree f=FIELD}PATH -->
<queryParser name="tree" class="lapidary.solr.TreeQParserPlugin"/>
