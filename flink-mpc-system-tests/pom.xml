<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.flinkmpc</groupId>
    <artifactId>flink-mpc-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>flink-mpc-system-tests</artifactId>
  <description>Tests of the built jars, the archive and the scripts, as separate processes.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <!-- Sizes at which MemoryIT runs, in percent of its full size; may be a list. -->
    <memory.percent>25</memory.percent>
  </properties>

  <dependencies>
    <!-- These have the jars and the archive built first. -->
    <dependency>
      <groupId>io.flinkmpc</groupId>
      <artifactId>flink-mpc-dist</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
    </dependency>
    <dependency>
      <groupId>io.flinkmpc</groupId>
      <artifactId>flink-mpc-examples</artifactId>
      <version>${project.version}</version>
    </dependency>

    <dependency>
      <groupId>io.flinkmpc</groupId>
      <artifactId>flink-mpc-sql</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.trino.tpch</groupId>
      <artifactId>tpch</artifactId>
      <version>1.2</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.dataformat</groupId>
      <artifactId>jackson-dataformat-yaml</artifactId>
      <version>2.18.2</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <version>4.3.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.duckdb</groupId>
      <artifactId>duckdb_jdbc</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
            <configuration>
              <argLine>${test.jvm}</argLine>
              <forkCount>${test.forks}</forkCount>
              <!-- SessionClusterIT is the longest, and must not be left for last. -->
              <runOrder>reversealphabetical</runOrder>
              <systemPropertyVariables>
                <project.root>${project.basedir}/..</project.root>
                <project.version>${project.version}</project.version>
                <memory.percent>${memory.percent}</memory.percent>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- Installs the modules into a repository of their own, and builds src/it against it. -->
        <artifactId>maven-invoker-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>install</goal>
              <goal>run</goal>
            </goals>
            <configuration>
              <cloneProjectsTo>${java.io.tmpdir}/flink-mpc-invoker-${user.name}</cloneProjectsTo>
              <localRepositoryPath>${project.build.directory}/repository</localRepositoryPath>
              <settingsFile>src/it/settings.xml</settingsFile>
              <mergeUserSettings>true</mergeUserSettings>
              <goals>
                <goal>compile</goal>
                <goal>exec:exec</goal>
              </goals>
              <preBuildHookScript>extract</preBuildHookScript>
              <postBuildHookScript>verify</postBuildHookScript>
              <scriptVariables>
                <readme>${project.basedir}/../README.md</readme>
              </scriptVariables>
              <streamLogsOnFailures>true</streamLogsOnFailures>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
