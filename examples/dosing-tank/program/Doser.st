// Opens both valves, and closes the large one shortly before the dose is in.
FUNCTION_BLOCK Doser
VAR_INPUT
    Start : BOOL;
    Dose : DINT;
    Meter : DINT;
END_VAR
VAR_OUTPUT
    Coarse, Fine, Done, Dry : BOOL;
    Dosed : DINT;
END_VAR
VAR CONSTANT
    LastPart : DINT := 50;
END_VAR
VAR
    First, Before : DINT;
    Silence : TON;
END_VAR

IF Start AND NOT Fine THEN
    First := Meter;
    Fine := TRUE;
    Dry := FALSE;
END_IF
Silence(IN := Fine AND Meter = Before, PT := T#2S);
Before := Meter;
Dry S= Silence.Q;
IF Fine THEN
    Dosed := Meter - First;
END_IF
Done := Fine AND Dosed >= Dose;
Fine R= Done OR Dry;
Coarse := Fine AND Dosed < Dose - LastPart;
