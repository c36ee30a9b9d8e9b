// LeadStudio's examples in 10.2.1 and 10.3.2: a cam that the program fills, between two virtual axes.
PROGRAM MAIN
VAR
  Powers : ARRAY[0..1] OF MC_Power; Follow : MC_CamIn; Run : MC_MoveVelocity;
  Cam : CAM_TABLE_REF; Phases : ARRAY[1..4] OF LREAL := [0, 100, 200, 360];
  xCamin, xGoVelo : BOOL; i : INT; Speed : LREAL := 100;
END_VAR
FOR i := 1 TO 4 DO
  Cam.sCamNode[i].fPhase := Phases[i];
  Cam.sCamNode[i].fDistance := Phases[i];
  Cam.sCamNode[i].fVelocity := 1;
  Cam.sCamNode[i].wCurve := 5;
END_FOR
Cam.wPoints := 4;
Powers[0](Axis := Axis_0, Enable := TRUE);
Powers[1](Axis := Axis_1, Enable := TRUE);
Follow(Master := Axis_0, Slave := Axis_1, CamTable := Cam, Execute := xCamin, Periodic := TRUE);
Run(Axis := Axis_0, Execute := xGoVelo, Velocity := Speed, Direction := mcPositiveDirection);
END_PROGRAM
