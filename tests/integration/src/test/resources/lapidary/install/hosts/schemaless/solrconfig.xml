<?xml version="1.0" encoding="UTF-8"?>
<!-- Like Solr's _default: a managed schema, which takes an unknown field as text with a string copy. -->
<config>
  <luceneMatchVersion>LATEST</luceneMatchVersion>
  <updateHandler class="solr.DirectUpdateHandler2"><updateLog/></updateHandler>
  <query><filterCache size="512"/></query>
  <requestHandler name="/select" class="solr.SearchHandler"/>

  <updateProcessor name="guess" class="solr.AddSchemaFieldsUpdateProcessorFactory">
    <lst name="typeMapping">
      <bool name="default">true</bool>
      <str name="valueClass">java.lang.String</str>
      <str name="fieldType">text_general</str>
      <lst name="copyField"><str name="dest">*_str</str></lst>
    </lst>
  </updateProcessor>
  <updateRequestProcessorChain name="schemaless" default="true" processor="guess">
    <processor class="solr.DistributedUpdateProcessorFactory"/>
    <processor class="solr.RunUpdateProcessorFactory"/>
  </updateRequestProcessorChain>
</config>
