// Every block is called in each scan, so that a scenario can drive its pins.
PROGRAM PLC_PRG
VAR
  Power, Power2 : MC_Power := (Enable := TRUE, bRegulatorOn := TRUE, bDriveStart := TRUE);
  Rel : MC_MoveRelative := (Velocity := 100, Acceleration := 1000, Deceleration := 1000);
  More : MC_MoveAdditive := (Velocity := 100, Acceleration := 1000, Deceleration := 1000);
  Vel : MC_MoveVelocity := (Velocity := 100, Acceleration := 1000, Deceleration := 1000, Direction := positive);
  Halt : MC_Halt := (Deceleration := 500);
  Stop : MC_Stop := (Deceleration := 500);
  Home : MC_Home;
  Place : MC_SetPosition;
  Clear : MC_Reset;
  Where : MC_ReadActualPosition := (Enable := TRUE);
  Speed : MC_ReadActualVelocity := (Enable := TRUE);
  Status : MC_ReadStatus := (Enable := TRUE);
  Gear : MC_GearIn := (RatioNumerator := 3, RatioDenominator := 2, Acceleration := 1000, Deceleration := 1000);
  Out : MC_GearOut;
END_VAR
Power(Axis := Feed); Power2(Axis := Follower);
Rel(Axis := Feed); More(Axis := Feed); Vel(Axis := Feed); Halt(Axis := Feed); Stop(Axis := Feed); Home(Axis := Feed);
Place(Axis := Feed); Clear(Axis := Feed); Gear(Master := Feed, Slave := Follower); Out(Slave := Follower);
Where(Axis := Feed); Speed(Axis := Feed); Status(Axis := Feed);
END_PROGRAM
