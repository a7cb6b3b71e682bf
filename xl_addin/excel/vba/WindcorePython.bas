Attribute VB_Name = "WindcorePython"
' Starting Python: through xlwings' DLL for a formula, and as a program for a button.
' A cell of any workbook can call any Function of an add-in, a private or declared one too. So whatever has an effect is a Sub.
Option Explicit
Option Private Module

#If Mac Then
#Else
    Private Declare PtrSafe Sub LoadLibraryA Lib "kernel32" (ByVal fileName As String)
    #If Win64 Then
        Private Const DLL_NAME As String = "xlwings64-{xlwings}.dll"
        Private Declare PtrSafe Sub XLPyDLLActivateAuto Lib "xlwings64-{xlwings}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long)
    #Else
        Private Const DLL_NAME As String = "xlwings32-{xlwings}.dll"
        Private Declare PtrSafe Sub XLPyDLLActivateAuto Lib "xlwings32-{xlwings}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long)
    #End If
#End If

Private Const CURE As String = "Run windcore doctor in a terminal, do as it says, and press Reprice. If that command fails too, install windcore again."

' Why Python did not start. While it is set, no formula tries again.
Public WindcoreFault As String

Public Sub WindcoreCall(ByRef answer As Variant, ByVal functionName As String, ByVal given As Variant)
    ' `given` is the wrapper's arguments, then the calling cell.
    Dim server As Variant
    answer = CVErr(xlErrValue)
    On Error GoTo failed
    If WindcoreFault = "" Then Connect server
    If WindcoreFault <> "" Then Exit Sub
    answer = Shown(server.CallUDF("{module}", functionName, ForPython(given, functionName = "WIND_ERROR")))
failed:
End Sub

Private Sub Connect(ByRef server As Variant)
    #If Mac Then
        WindcoreFault = "Excel for macOS cannot calculate windcore's formulas; press Reprice."
    #Else
        On Error Resume Next
        LoadLibraryA FolderOf(PythonPath()) & "\" & DLL_NAME
        LoadLibraryA FolderOf(FolderOf(PythonPath())) & "\" & DLL_NAME
        XLPyDLLActivateAuto server, ServerCommand(), 1
        If Not IsObject(server) Then
            WindcoreFault = "Python did not start from " & PythonPath() & ". " & CURE
            If Application.Visible Then MsgBox WindcoreFault, vbCritical, "windcore"
        End If
    #End If
End Sub

Private Function ServerCommand() As String
    ' No shell stands between, so the DLL sees at once if Python ends, as it does if the functions cannot be imported.
    ServerCommand = RunningCode("import {module}, xlwings; xlwings.serve('$(CLSID)')")
End Function

Private Function RunningCode(ByVal code As String) As String
    ' With -P nothing is imported from Excel's current folder, which may be a mailed workbook's.
    RunningCode = """" & PythonPath() & """ -P -c """ & code & """"
End Function

Private Function PythonPath() As String
    ' The one setting, and from the add-in alone.
    PythonPath = ThisWorkbook.Worksheets(1).Range("B1").Value2
End Function

Private Function FolderOf(ByVal fullName As String) As String
    FolderOf = Left(fullName, InStrRev(fullName, "\") - 1)
End Function

Private Function ForPython(ByVal given As Variant, ByVal keepsCells As Boolean) As Variant
    ' A plain range goes as its values, which saves Python a dozen round trips to Excel.
    Dim sent() As Variant
    Dim position As Long
    ReDim sent(0 To UBound(given))
    For position = 0 To UBound(given)
        If Not IsObject(given(position)) Then
            sent(position) = given(position)
        ElseIf position = UBound(given) Or keepsCells Then ' To read the calling cell would be a circular reference.
            Set sent(position) = given(position)
        ElseIf IsPlain(given(position)) Then
            sent(position) = given(position).Value2
        Else
            Set sent(position) = given(position)
        End If
    Next position
    ForPython = sent
End Function

Private Function IsPlain(ByVal area As Object) As Boolean
    ' Python looks at the others itself: whole columns, unions, and formulas that may not be calculated yet.
    If area.CountLarge > 10000 Or area.Areas.Count > 1 Then Exit Function
    If Not IsNull(area.HasFormula) Then IsPlain = Not area.HasFormula
    If Not IsPlain Then IsPlain = (Application.WorksheetFunction.CountA(area) = area.CountLarge)
End Function

Private Function Shown(ByVal result As Variant) As Variant
    ' A failure comes as an array that starts with "Error 2015: ...", longer than any text in a real result.
    Dim first As Variant
    Shown = result
    If Not IsArray(result) Then Exit Function
    For Each first In result
        If Len(first) > 255 Then Shown = CVErr(CLng(Mid(first, 7, 4)))
        Exit For
    Next first
End Function

Public Sub WindcoreRun(ByVal code As String)
    ' xlwings' Book.caller() finds the active workbook from the arguments after the code.
    WindcoreFault = ""
    On Error GoTo failed
    #If Mac Then
        Dim fields As Variant
        fields = Array("false;", PythonPath(), code, ActiveWorkbook.Name, Left(Application.Path, Len(Application.Path) - 4), LogPath())
        Application.StatusBar = "windcore: starting"
        If AppleScriptTask("xlwings-{xlwings}.applescript", "VbaHandler", Join(fields, "|")) <> "1" Then
            WindcoreShowLog
            Exit Sub
        End If
    #Else
        Dim commandLine As String
        commandLine = RunningCode(code) & " ""--wb=" & ActiveWorkbook.Name & """ --from_xl=1 --hwnd=" & Application.Hwnd
        If CreateObject("WScript.Shell").Run(commandLine, 0, True) = 0 Then Exit Sub
    #End If
failed:
    Application.StatusBar = False
    MsgBox "Python did not run from " & PythonPath() & ". " & CURE, vbCritical, "windcore"
End Sub

#If Mac Then
Public Sub WindcoreShowLog()
    Dim channel As Integer
    Dim said As String
    On Error GoTo unread
    If FileLen(LogPath()) = 0 Then Exit Sub
    channel = FreeFile
    Open LogPath() For Input As #channel
    said = Input(LOF(channel), channel)
    Close #channel
    Kill LogPath()
    Application.StatusBar = False
    MsgBox Right(said, 800) & vbLf & CURE, vbCritical, "windcore"
unread:
End Sub

Private Function LogPath() As String
    ' In Excel's sandbox, which both Excel and Python may use without asking.
    LogPath = Environ("HOME") & "/windcore.log"
End Function
#End If
