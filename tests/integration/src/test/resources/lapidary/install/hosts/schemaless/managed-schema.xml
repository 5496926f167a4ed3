<?xml version="1.0" encoding="UTF-8"?>
<!-- The fields of Solr's _default that the quick start meets, with the properties that they have there. -->
<schema name="schemaless" version="1.7">
  <uniqueKey>id</uniqueKey>
  <field name="id" type="string" required="true"/>
  <field name="_version_" type="plong" indexed="false" stored="false"/>
  <field name="_root_" type="string" stored="false" docValues="false"/>
  <field name="_nest_path_" type="nest_path"/>
  <dynamicField name="*_s" type="string"/>
  <dynamicField name="*_str" type="string" multiValued="true" indexed="false" stored="false"
                useDocValuesAsStored="false"/>

  <fieldType name="string" class="solr.StrField" sortMissingLast="true"/>
  <fieldType name="plong" class="solr.LongPointField"/>
  <fieldType name="nest_path" class="solr.NestPathField"/>
  <fieldType name="text_general" class="solr.TextField" multiValued="true">
    <analyzer><tokenizer name="standard"/><filter name="lowercase"/></analyzer>
  </fieldType>
</schema>
