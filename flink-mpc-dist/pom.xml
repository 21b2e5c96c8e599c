<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.flinkmpc</groupId>
    <artifactId>flink-mpc-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>flink-mpc-dist</artifactId>
  <packaging>pom</packaging>
  <description>The archive that runs the command with Java alone.</description>

  <dependencies>
    <dependency>
      <groupId>io.flinkmpc</groupId>
      <artifactId>flink-mpc-cli</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.flinkmpc</groupId>
      <artifactId>flink-mpc-planner</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <descriptors>
                <descriptor>archive.xml</descriptor>
              </descriptors>
              <finalName>flink-mpc-${project.version}</finalName>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <tarLongFileMode>posix</tarLongFileMode>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
