Attribute VB_Name = "WindcoreRibbon"
' Every button calls WindcorePress; its tag is the command's name.
Option Explicit

Public Sub WindcorePress(control As IRibbonControl)
    ' RunPython needs a workbook to answer to.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    RunPython "import xl_addin.excel.host as host; host.press('" & control.Tag & "')"
End Sub
