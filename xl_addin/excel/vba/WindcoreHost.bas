Attribute VB_Name = "WindcoreHost"
' The few things that Python cannot ask of Excel through xlwings. Whatever has an effect is a Sub: a cell can call a Function.
Option Explicit
Option Private Module

Private answered As String

Public Sub WindcoreRegister(ByVal macroName As String, ByVal about As String, ByVal heading As String, Optional helps As Variant)
    #If Mac Then
        ' No worksheet functions here, so nothing to describe.
    #Else
        Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & macroName, Description:=about, _
            Category:=heading, ArgumentDescriptions:=helps
    #End If
End Sub

Public Sub WindcoreSaveCopy(ByVal bookName As String, ByVal fileName As String)
    #If Mac Then
        ' Excel's sandbox: both Excel and Python may use it without asking.
        answered = Environ("HOME") & "/" & fileName
    #Else
        answered = Environ("TEMP") & "\" & fileName
    #End If
    Workbooks(bookName).SaveCopyAs answered
End Sub

Public Sub WindcoreFormat(ByVal bookName As String, ByVal sheetName As String, ByVal place As String, ByVal code As String, ByVal indent As Long)
    ' VBA reads a number format as US English on every machine; a call from outside may not. xlwings cannot indent.
    With Workbooks(bookName).Worksheets(sheetName).Range(place)
        .NumberFormat = code
        If indent > 0 Then .IndentLevel = indent
    End With
End Sub

Public Sub WindcoreFitPage(ByVal bookName As String, ByVal sheetName As String)
    ' Landscape, and one page wide. Excel refuses where there is no printer, which is no reason to fail.
    On Error Resume Next
    Dim layout As PageSetup
    Set layout = Workbooks(bookName).Worksheets(sheetName).PageSetup
    layout.Orientation = xlLandscape
    layout.Zoom = False
    layout.FitToPagesWide = 1
    layout.FitToPagesTall = False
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

Public Sub WindcoreCalculate(ByVal bookName As String)
    ' Turning a sheet's calculation off and on marks all of its formulas as due, and no other workbook's.
    Dim sheet As Worksheet
    Dim mode As Long
    mode = Application.Calculation
    Application.Calculation = xlCalculationManual
    For Each sheet In Workbooks(bookName).Worksheets
        sheet.EnableCalculation = False
        sheet.EnableCalculation = True
    Next sheet
    Application.Calculation = mode
    For Each sheet In Workbooks(bookName).Worksheets
        sheet.Calculate
    Next sheet
End Sub

Public Sub WindcoreCalculateCell(ByVal bookName As String, ByVal sheetName As String, ByVal place As String)
    With Workbooks(bookName).Worksheets(sheetName).Range(place)
        If .HasArray Then .CurrentArray.Calculate Else .Calculate
    End With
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

Public Sub WindcoreAskSource(ByVal prompt As String)
    Keep Application.GetOpenFilename(Title:=prompt)
End Sub

Public Sub WindcoreAskTarget(ByVal prompt As String, ByVal suggestion As String, ByVal suffix As String)
    #If Mac Then
        Keep Application.GetSaveAsFilename(InitialFileName:=suggestion, Title:=prompt)
    #Else
        Keep Application.GetSaveAsFilename(InitialFileName:=suggestion, _
            FileFilter:="Workbook (*" & suffix & "),*" & suffix, Title:=prompt)
    #End If
End Sub

Public Sub WindcoreAskText(ByVal prompt As String)
    Keep InputBox(prompt, "windcore")
End Sub

Public Function WindcoreReply() As String
    WindcoreReply = answered
End Function

Public Sub WindcoreForget()
    answered = ""
End Sub

Private Sub Keep(ByVal answer As Variant)
    ' A dialog that is cancelled gives False.
    If VarType(answer) = vbString Then answered = answer Else answered = ""
End Sub
