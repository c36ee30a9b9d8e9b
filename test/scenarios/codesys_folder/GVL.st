VAR_GLOBAL
    Speed : INT := 5;
    Runs : INT;
END_VAR
