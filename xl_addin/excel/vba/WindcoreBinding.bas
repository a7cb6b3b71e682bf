Attribute VB_Name = "WindcoreBinding"
' Excel ties a call to an add-in when the formula is entered. One that was written outside Excel has never been.
Option Explicit
Option Private Module

Public Sub WindcoreBind(ByVal book As Workbook)
    ' Enter bare calls again. A workbook with none is only read, and one that is linked to this add-in is bound already.
    Dim found As New Collection
    Dim item As Variant
    Dim mode As Long
    Dim wasSaved As Boolean
    On Error GoTo done
    If IsLinked(book) Then Exit Sub
    For Each item In book.Names
        If ToEnter(item.RefersTo) <> "" Then found.Add item
    Next item
    For Each item In book.Worksheets
        If Not item.ProtectContents Then FindCalls item.UsedRange, found
    Next item
    If found.Count = 0 Then Exit Sub

    wasSaved = book.Saved
    mode = Application.Calculation
    On Error Resume Next
    Application.Calculation = xlCalculationManual
    For Each item In found
        If TypeName(item) = "Name" Then
            item.RefersTo = ToEnter(item.RefersTo)
        ElseIf item.HasArray Then
            item.CurrentArray.FormulaArray = ToEnter(item.FormulaArray)
        Else
            item.Formula2 = ToEnter(item.Formula2)
        End If
    Next item
    Application.Calculation = mode
    book.Saved = wasSaved
done:
End Sub

Private Function IsLinked(ByVal book As Workbook) As Boolean
    Dim links As Variant
    Dim link As Variant
    links = book.LinkSources(xlExcelLinks)
    If IsEmpty(links) Then Exit Function
    For Each link In links
        If LCase(link) = LCase(ThisWorkbook.FullName) Then IsLinked = True
    Next link
End Function

Private Sub FindCalls(ByVal used As Range, ByVal found As Collection)
    Dim area As Range
    Dim formulas As Variant
    Dim down As Long
    Dim across As Long
    If Not IsNull(used.HasFormula) Then
        If Not used.HasFormula Then Exit Sub
    End If
    For Each area In used.SpecialCells(xlCellTypeFormulas).Areas
        formulas = area.Formula
        If IsArray(formulas) Then
            For down = 1 To UBound(formulas, 1)
                For across = 1 To UBound(formulas, 2)
                    If ToEnter(formulas(down, across)) <> "" Then found.Add area.Cells(down, across)
                Next across
            Next down
        ElseIf ToEnter(formulas) <> "" Then
            found.Add area
        End If
    Next area
End Sub

Private Function ToEnter(ByVal formula As String) As String
    ' The formula less Excel's mark of an unknown function, or "" if it has no bare call of ours.
    Dim pieces As Variant
    Dim position As Long
    Dim isOurs As Boolean
    If Not formula Like "=*_*(*" Then Exit Function
    pieces = Split(formula, """")
    For position = 0 To UBound(pieces) Step 2 ' The odd ones are text in quotes.
        pieces(position) = Replace(pieces(position), "_xludf.", "", 1, -1, vbTextCompare)
        If HasBareCall(UCase(pieces(position))) Then isOurs = True
    Next position
    If isOurs Then ToEnter = Join(pieces, """")
End Function

Private Function HasBareCall(ByVal code As String) As Boolean
    Dim bracket As Long
    Dim start As Long
    code = " " & code
    bracket = InStr(code, "(")
    Do While bracket > 0
        start = bracket
        Do While Mid(code, start - 1, 1) Like "[A-Z0-9_.!]"
            start = start - 1
        Loop
        If WindcoreIsOurs(Mid(code, start, bracket - start)) Then
            HasBareCall = True
            Exit Function
        End If
        bracket = InStr(bracket + 1, code, "(")
    Loop
End Function
