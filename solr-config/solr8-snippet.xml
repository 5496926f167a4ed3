<!--
  For a solrconfig.xml written for Solr 8: only the package of the class changes. The component
  serves child.* beside Solr's own facet component. lapidary.solr.BlockJoinDocSetFacetComponent
  is accepted in the same place.
-->
<searchComponent name="bjqFacetComponent" class="lapidary.solr.BlockJoinFacetComponent"/>

<requestHandler name="/bjqfacet" class="solr.SearchHandler">
  <arr name="last-components">
    <str>bjqFacetComponent</str>
  </arr>
</requestHandler>
