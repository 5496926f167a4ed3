<?xml version="1.0" encoding="UTF-8"?>
<!-- A field's suffix gives its type; a further "s" makes it multi-valued. -->
<schema name="lapidary-demo" version="1.6">
  <uniqueKey>id</uniqueKey>

  <field name="id" type="string" required="true"/>
  <field name="_root_" type="string" stored="false" docValues="false"/>
  <field name="_version_" type="long" indexed="false" stored="false"/>

  <dynamicField name="*_s" type="string"/>
  <dynamicField name="*_ss" type="string" multiValued="true"/>
  <dynamicField name="*_i" type="int"/>
  <dynamicField name="*_is" type="int" multiValued="true"/>
  <dynamicField name="*_l" type="long"/>
  <dynamicField name="*_ls" type="long" multiValued="true"/>
  <dynamicField name="*_f" type="float"/>
  <dynamicField name="*_fs" type="float" multiValued="true"/>
  <dynamicField name="*_d" type="double"/>
  <dynamicField name="*_ds" type="double" multiValued="true"/>
  <dynamicField name="*_dt" type="date"/>
  <dynamicField name="*_dts" type="date" multiValued="true"/>
  <dynamicField name="*_b" type="boolean"/>
  <dynamicField name="*_bs" type="boolean" multiValued="true"/>
  <dynamicField name="*_t" type="text"/>

  <fieldType name="string" class="solr.StrField" docValues="true"/>
  <fieldType name="int" class="solr.IntPointField" docValues="true"/>
  <fieldType name="long" class="solr.LongPointField" docValues="true"/>
  <fieldType name="float" class="solr.FloatPointField" docValues="true"/>
  <fieldType name="double" class="solr.DoublePointField" docValues="true"/>
  <fieldType name="date" class="solr.DatePointField" docValues="true"/>
  <fieldType name="boolean" class="solr.BoolField" docValues="true"/>
  <fieldType name="text" class="solr.TextField">
    <analyzer>
      <tokenizer class="solr.StandardTokenizerFactory"/>
      <filter class="solr.LowerCaseFilterFactory"/>
    </analyzer>
  </fieldType>
</schema>
