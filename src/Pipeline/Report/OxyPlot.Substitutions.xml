<!-- OxyPlot's only reflection binds a series to properties by name. The report hands it points, so the native build leaves that out. -->
<linker>
  <assembly fullname="OxyPlot">
    <type fullname="OxyPlot.TypeExtensions">
      <method signature="System.Reflection.PropertyInfo GetRuntimeProperty(System.Type,System.String)" body="remove" />
    </type>
  </assembly>
</linker>
