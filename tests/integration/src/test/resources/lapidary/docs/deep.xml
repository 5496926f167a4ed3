<field name="type" type="string"/>
<field name="color" type="string"/>
<field name="size" type="string"/>
<field name="stars" type="int"/>
