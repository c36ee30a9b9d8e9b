// A dosing tank on a Xinje XS, saved as XS Studio saves it: one unit in each file.
PROGRAM PLC_PRG
VAR
    Count : XJ_Counter_Enable;
    Tank : Doser;
END_VAR

Count(Counter := Meter, xEnable := TRUE, eMode := PosEdge);
Tank(Start := GVL.Start, Dose := GVL.Dose, Meter := Count.diValue,
     Coarse => GVL.Valve, Fine => GVL.Trickle, Dry => GVL.NoFlow);
GVL.Start := FALSE;
GVL.Dosed := DINT_TO_UINT(Tank.Dosed);
IF Tank.Done THEN
    GVL.Batches := GVL.Batches + 1;
END_IF
