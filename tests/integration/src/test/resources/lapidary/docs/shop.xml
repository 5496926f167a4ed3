<field name="type" type="string"/>
<field name="name" type="text"/>
<field name="brand" type="string"/>
<field name="color" type="string"/>
<field name="size" type="string"/>
<field name="price" type="int"/>
