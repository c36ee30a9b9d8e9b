{attribute 'qualified_only'}
VAR_GLOBAL CONSTANT
    Last : INT := 3;
END_VAR
VAR_GLOBAL
    Steps : ARRAY[1..Last] OF INT;
END_VAR
