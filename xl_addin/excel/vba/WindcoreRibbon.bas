Attribute VB_Name = "WindcoreRibbon"
' Every button calls WindcorePress; its tag is the command's name.
Option Explicit

Public Sub WindcorePress(control As IRibbonControl)
    ' RunPython needs a workbook to answer to.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    If Not CanBePassed() Then
        MsgBox "windcore cannot work on a workbook under this name. Save it without any of = $ ` | \ "" in its name or folder.", vbExclamation, "windcore"
        Exit Sub
    End If
    RunPython "import xl_addin.excel.host as host; host.press('" & control.Tag & "')"
End Sub

Private Function CanBePassed() As Boolean
    ' xlwings cuts the workbook's name at "=", and on macOS puts its path in a shell command as it stands.
    CanBePassed = InStr(ActiveWorkbook.Name, "=") = 0
    #If Mac Then
        If ActiveWorkbook.FullName Like "*[$`|\""]*" Then CanBePassed = False
    #End If
End Function
