Private Sub Workbook_Open()
    ' Excel takes help texts only once it has finished starting.
    Application.OnTime Now, "'" & ThisWorkbook.Name & "'!WindcoreDescribe"
End Sub
