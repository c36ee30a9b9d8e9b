// Every block is called in each scan, so that a scenario can drive its pins.
PROGRAM MAIN
VAR
  Power : MC_Power := (Enable := TRUE);
  Abs : MC_MoveAbsolute := (Velocity := 100, Acceleration := 1000, Deceleration := 1000);
  Rel, Rel2 : MC_MoveRelative := (Velocity := 100, Acceleration := 1000, Deceleration := 1000);
  Vel : MC_MoveVelocity := (Velocity := 100, Acceleration := 1000, Deceleration := 1000);
  Stop : MC_Stop := (Deceleration := 1000);
  Reset : MC_Reset;
END_VAR
Power(Axis := Axis_0);
Abs(Axis := Axis_0);
Rel(Axis := Axis_0);
Rel2(Axis := Axis_0);
Vel(Axis := Axis_0);
Stop(Axis := Axis_0);
Reset(Axis := Axis_0);
END_PROGRAM
