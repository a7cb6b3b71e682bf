Attribute VB_Name = "WindcoreRibbon"
' Every button calls WindcorePress; its tag is the command's name.
Option Explicit

Public Sub WindcorePress(control As IRibbonControl)
    ' Python needs a workbook to answer to.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    If Not CanBePassed() Then
        MsgBox "windcore cannot work on a workbook under this name. Save it without any of = $ ` | \ "" in it.", vbExclamation, "windcore"
        Exit Sub
    End If
    WindcoreRun "import xl_addin.excel.host as host; host.press('" & control.Tag & "')"
End Sub

Private Function CanBePassed() As Boolean
    ' xlwings cuts the workbook's name at "=", and on macOS puts it in a shell command as it stands.
    CanBePassed = InStr(ActiveWorkbook.Name, "=") = 0
    #If Mac Then
        If ActiveWorkbook.Name Like "*[$`|\""]*" Then CanBePassed = False
    #End If
End Function

#If Mac Then
Private Sub CleanUp()
    ' On macOS Python runs in the background, and xlwings calls this by name as it ends.
    Application.StatusBar = False
    Application.ScreenUpdating = True
    WindcoreShowLog
End Sub
#End If
