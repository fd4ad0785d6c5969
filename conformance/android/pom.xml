<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>lifestate</groupId>
    <artifactId>robolectric-app</artifactId>
    <version>1</version>
    <relativePath>../../examples/android/robolectric/parent.xml</relativePath>
  </parent>

  <artifactId>android-conformance</artifactId>
  <description>Right and wrong uses of each protocol in the android pack.</description>

  <properties>
    <aar.opener>${project.basedir}/../../examples/android/robolectric/OpenAars.java</aar.opener>
  </properties>

  <dependencies>
    <dependency>
      <groupId>junit</groupId>
      <artifactId>junit</artifactId>
      <version>4.13.2</version>
    </dependency>
    <dependency>
      <groupId>androidx.fragment</groupId>
      <artifactId>fragment</artifactId>
      <version>1.8.9</version>
      <type>aar</type>
      <!-- These three are asked for as jars, which do not exist. They follow as what they are. -->
      <exclusions>
        <exclusion>
          <groupId>androidx.lifecycle</groupId>
          <artifactId>lifecycle-runtime</artifactId>
        </exclusion>
        <exclusion>
          <groupId>androidx.lifecycle</groupId>
          <artifactId>lifecycle-viewmodel</artifactId>
        </exclusion>
        <exclusion>
          <groupId>androidx.savedstate</groupId>
          <artifactId>savedstate</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>androidx.lifecycle</groupId>
      <artifactId>lifecycle-runtime</artifactId>
      <version>2.6.1</version>
      <type>aar</type>
    </dependency>
    <dependency>
      <groupId>androidx.lifecycle</groupId>
      <artifactId>lifecycle-viewmodel</artifactId>
      <version>2.6.1</version>
      <type>aar</type>
    </dependency>
    <dependency>
      <groupId>androidx.savedstate</groupId>
      <artifactId>savedstate</artifactId>
      <version>1.2.1</version>
      <type>aar</type>
    </dependency>
    <dependency>
      <groupId>androidx.core</groupId>
      <artifactId>core</artifactId>
      <version>1.9.0</version>
      <type>aar</type>
    </dependency>
    <dependency>
      <groupId>androidx.recyclerview</groupId>
      <artifactId>recyclerview</artifactId>
      <version>1.3.2</version>
      <type>aar</type>
    </dependency>
  </dependencies>

  <!-- The app is compiled against AndroidX, so the compiler needs the opened .aar files too. -->
  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>list-jars</id>
            <phase>initialize</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeTypes>jar</includeTypes>
              <outputProperty>jars</outputProperty>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <compilerArgs combine.children="append">
            <arg>-classpath</arg>
            <arg>${project.build.outputDirectory}${path.separator}${aar.classes}${path.separator}${jars}</arg>
          </compilerArgs>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
