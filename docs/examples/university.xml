<?xml version="1.0" encoding="UTF-8"?>
<!-- The university of Kanza, Mendelzon, Miller and Zhang, rebuilt from their paper's examples. -->
<University>
  <Department>
    <Name>CS</Name>
    <Course>
      <Name>DB</Name>
      <Student><SID>12345</SID><Grade>98</Grade></Student>
      <Student><SID>23456</SID><Grade>93</Grade></Student>
    </Course>
    <Course>
      <Name>OS</Name>
    </Course>
  </Department>
  <Department>
    <Name>EE</Name>
    <Course>
      <Name>CAD</Name>
      <Student><SID>56789</SID><Grade>78</Grade></Student>
    </Course>
    <Course>
      <Name>VLSI</Name>
    </Course>
  </Department>
</University>
