Private WithEvents waiting As Application

Private Sub Workbook_Open()
    ' Excel takes help texts only while a workbook is visible, which at start-up none is.
    If ActiveWorkbook Is Nothing Then
        Set waiting = Application
    Else
        WindcoreDescribe
    End If
End Sub

Private Sub waiting_WorkbookActivate(ByVal Wb As Workbook)
    Set waiting = Nothing
    WindcoreDescribe
End Sub
