VAR_GLOBAL
    Plain : INT := 10;
    Scans : DINT;
END_VAR
VAR_GLOBAL RETAIN
    Retained : INT := 20;
END_VAR
VAR_GLOBAL PERSISTENT RETAIN
    Lasting : INT := 30;
    Placed AT %MW2000 : INT := 40;
END_VAR

PROGRAM PLC_PRG
    Scans := Scans + 1;
END_PROGRAM
