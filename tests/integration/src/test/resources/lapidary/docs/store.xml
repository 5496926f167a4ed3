<field name="type" type="string"/>
<field name="category" type="string" multiValued="true"/>
<field name="sales" type="int"/>
<field name="stocked" type="string"/>
