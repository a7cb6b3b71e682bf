Attribute VB_Name = "WindcoreHost"
' What the wrappers and the ribbon need, and the few things that Python cannot ask of Excel through xlwings.
Option Explicit
Option Private Module

Public Function WindcoreResult(ByVal result As Variant) As Variant
    ' A failure comes as an array that starts with "Error 2015: ...", longer than any text in a real result.
    Dim first As Variant
    WindcoreResult = result
    If Not IsArray(result) Then Exit Function
    For Each first In result
        If Len(first) > 255 Then WindcoreResult = CVErr(CLng(Mid(first, 7, 4)))
        Exit For
    Next first
End Function

Public Sub WindcoreRegister(ByVal macroName As String, ByVal about As String, ByVal heading As String, Optional helps As Variant)
    #If Mac Then
        ' No worksheet functions here, so nothing to describe.
    #Else
        Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & macroName, Description:=about, _
            Category:=heading, ArgumentDescriptions:=helps
    #End If
End Sub

Public Function WindcoreSaveCopy(ByVal bookName As String, ByVal fileName As String) As String
    Dim target As String
    #If Mac Then
        ' Excel's sandbox, where xlwings keeps its log: both Excel and Python may use it without asking.
        target = Environ("HOME") & "/" & fileName
    #Else
        target = Environ("TEMP") & "\" & fileName
    #End If
    Workbooks(bookName).SaveCopyAs target
    WindcoreSaveCopy = target
End Function

Public Sub WindcoreFormat(ByVal bookName As String, ByVal sheetName As String, ByVal place As String, ByVal code As String, ByVal indent As Long)
    ' VBA reads a number format as US English on every machine; a call from outside may not. xlwings cannot indent.
    With Workbooks(bookName).Worksheets(sheetName).Range(place)
        .NumberFormat = code
        If indent > 0 Then .IndentLevel = indent
    End With
End Sub

Public Function WindcoreFrom1904(ByVal bookName As String) As Boolean
    WindcoreFrom1904 = Workbooks(bookName).Date1904
End Function

Public Function WindcoreIsProtected(ByVal bookName As String, ByVal sheetName As String) As Boolean
    If sheetName = "" Then
        WindcoreIsProtected = Workbooks(bookName).ProtectStructure
    Else
        WindcoreIsProtected = Workbooks(bookName).Worksheets(sheetName).ProtectContents
    End If
End Function

Public Sub WindcoreCalculate()
    Application.CalculateFull
End Sub

Public Function WindcoreReason(ByVal bookName As String, ByVal sheetName As String, ByVal place As String) As String
    WindcoreReason = WIND_ERROR(Workbooks(bookName).Worksheets(sheetName).Range(place))
End Function

Public Sub WindcoreRelink(ByVal bookName As String)
    ' Point links to another copy of this add-in at this one. Breaking them would turn formulas into values.
    Dim links As Variant
    Dim link As Variant
    links = Workbooks(bookName).LinkSources(xlExcelLinks)
    If IsEmpty(links) Then Exit Sub
    For Each link In links
        If LCase(link) Like "*windcore.xlam" And LCase(link) <> LCase(ThisWorkbook.FullName) Then
            Workbooks(bookName).ChangeLink link, ThisWorkbook.FullName, xlExcelLinks
        End If
    Next link
End Sub

Public Function WindcoreAskSource(ByVal prompt As String) As String
    WindcoreAskSource = Answered(Application.GetOpenFilename(Title:=prompt))
End Function

Public Function WindcoreAskTarget(ByVal prompt As String, ByVal suggestion As String, ByVal suffix As String) As String
    #If Mac Then
        WindcoreAskTarget = Answered(Application.GetSaveAsFilename(InitialFileName:=suggestion, Title:=prompt))
    #Else
        WindcoreAskTarget = Answered(Application.GetSaveAsFilename(InitialFileName:=suggestion, _
            FileFilter:="Workbook (*" & suffix & "),*" & suffix, Title:=prompt))
    #End If
End Function

Public Function WindcoreAskText(ByVal prompt As String) As String
    WindcoreAskText = InputBox(prompt, "windcore")
End Function

Private Function Answered(ByVal answer As Variant) As String
    ' A dialog that is cancelled gives False.
    If VarType(answer) = vbString Then Answered = answer
End Function
