PROGRAM PLC_PRG
VAR
    Speed : INT := 1;
    Seen : INT;
    Count : Counter;
END_VAR
Count();
Seen := GVL.Speed + Limits.Speed;
Settings.Steps[Settings.Last] := 7;
