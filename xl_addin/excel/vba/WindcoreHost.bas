Attribute VB_Name = "WindcoreHost"
' What the wrappers and the ribbon need, and the few things that Python cannot ask of Excel through xlwings.
Option Explicit
Option Private Module

Private Const COM_ERROR_BASE As Long = -2146828288

Public Function WindcoreResult(ByVal result As Variant) As Variant
    ' Python's numbers are all Doubles, so a Long is an error that lost its type on the way.
    If VarType(result) = vbLong Then
        WindcoreResult = CVErr(result - COM_ERROR_BASE)
    Else
        WindcoreResult = result
    End If
End Function

Public Function WindcoreSaveCopy(ByVal bookName As String, ByVal fileName As String) As String
    ' Excel for macOS may write only to its own temporary folder without asking.
    #If Mac Then
        WindcoreSaveCopy = Environ("TMPDIR") & fileName
    #Else
        WindcoreSaveCopy = Environ("TEMP") & "\" & fileName
    #End If
    Workbooks(bookName).SaveCopyAs WindcoreSaveCopy
End Function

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
