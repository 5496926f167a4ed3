<?xml version="1.0" encoding="UTF-8"?>
<!-- The log of a forked Solr. Its output goes to solr.log in its home. -->
<Configuration>
  <Appenders>
    <Console name="out">
      <PatternLayout charset="UTF-8" pattern="%d{HH:mm:ss.SSS} %-5p [%X{core}] %c{1.} %m%n"/>
    </Console>
  </Appenders>
  <Loggers>
    <Logger name="lapidary" level="INFO"/>
    <Root level="${sys:solr.log.level:-WARN}">
      <AppenderRef ref="out"/>
    </Root>
  </Loggers>
</Configuration>
