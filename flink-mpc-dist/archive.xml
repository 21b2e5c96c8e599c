<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>archive</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <files>
    <file>
      <source>../bin/flink-mpc</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>../flink-mpc-cli/target/flink-mpc-job.jar</source>
      <outputDirectory>lib</outputDirectory>
    </file>
    <file>
      <!-- It is for a Flink distribution, and must stay off the command's class path. -->
      <source>../flink-mpc-planner/target/flink-mpc-planner.jar</source>
      <outputDirectory>opt</outputDirectory>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <directory>../flink-mpc-cli/target/lib</directory>
      <outputDirectory>lib</outputDirectory>
    </fileSet>
    <fileSet>
      <directory>..</directory>
      <outputDirectory/>
      <includes>
        <include>README.md</include>
        <include>docs/**</include>
      </includes>
    </fileSet>
  </fileSets>
</assembly>
