<field name="product" type="string"/>
<field name="color" type="string"/>
<field name="size" type="string"/>
<field name="menu" type="string" multiValued="true"/>
