Private WithEvents watched As Application
Private described As Boolean

Private Sub Workbook_Open()
    #If Mac Then
        ' No worksheet functions here, so nothing to describe or to bind.
    #Else
        Dim book As Workbook
        Set watched = Application
        If Not ActiveWorkbook Is Nothing Then watched_WorkbookActivate ActiveWorkbook
        For Each book In Workbooks
            WindcoreBind book
        Next book
    #End If
End Sub

Private Sub watched_WorkbookActivate(ByVal Wb As Workbook)
    ' Excel takes help texts only while a workbook is visible, which at start-up none is.
    If Not described Then WindcoreDescribe
    described = True
End Sub

Private Sub watched_WorkbookOpen(ByVal Wb As Workbook)
    If Not Wb.IsAddin Then WindcoreBind Wb
End Sub
