VAR_GLOBAL
    Added : INT := 7;
    Plain : INT := 11;
    Scans : DINT;
END_VAR
VAR_GLOBAL RETAIN
    Retained : INT := 21;
END_VAR
VAR_GLOBAL PERSISTENT RETAIN
    Lasting : INT := 31;
    Placed AT %MW2000 : INT := 40;
END_VAR

PROGRAM PLC_PRG
    Scans := Scans + 100;
END_PROGRAM
