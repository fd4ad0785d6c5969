<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>lifestate</groupId>
    <artifactId>robolectric-app</artifactId>
    <version>1</version>
    <relativePath>robolectric/parent.xml</relativePath>
  </parent>

  <artifactId>library</artifactId>
  <description>An app that renews a library loan, and crashes if the user leaves meanwhile.</description>
</project>
