// Every block is called in each scan, so that a scenario can drive its pins.
PROGRAM MAIN
VAR
  Power : ARRAY[1..3] OF MC_Power := [3((Enable := TRUE, EnablePositive := TRUE, EnableNegative := TRUE))];
  Rel, Rel2 : MC_MoveRelative := (Axis := 1, Velocity := 1000, Acceleration := 10000, Deceleration := 10000, Jerk := 1E6);
  Abs : MC_MoveAbsolute := (Axis := 2, Velocity := 1000, Acceleration := 10000, Deceleration := 10000, Jerk := 1E6);
  Vel : MC_MoveVelocity := (Axis := 1, Velocity := 100, Acceleration := 10000, Deceleration := 10000, Jerk := 1E6);
  Live : DMC_MoveVelocity := (Axis := 1, Velocity := 100, Acceleration := 10000, Deceleration := 10000, Jerk := 1E6);
  ByPos : DMC_MoveVelocityStopByPos := (Axis := 1, Velocity := 5000, Acceleration := 1E5, Deceleration := 1E5, Jerk := 1E7);
  ByLine : DMC_MoveVelocityStopByLinePos := (Axis := 1, Velocity := 5000, Acceleration := 1E5, Deceleration := 1E5, Jerk := 1E7);
  Over : MC_MoveSuperimposed := (Axis := 1, Velocity := 100, Acceleration := 10000, Deceleration := 10000, Jerk := 1E6);
  Stop, Stop2 : MC_Stop := (Axis := 1, Deceleration := 10000, Jerk := 1E6);
  Place : MC_SetPosition := (Axis := 1);
  Factor : MC_SetOverride := (Axis := 1);
  Status : MC_ReadStatus := (Axis := 1, Enable := TRUE);
  Alarm : MC_ReadAxisError := (Axis := 1, Enable := TRUE);
  Limits : DMC_SwitchSoftLimit := (Axis := 1);
  Gears : DMC_ChangeMechanismGearRatio := (Axis := 3, InputRotation := 1, OutputRotation := 1, UnitsPerRotation := 100, Modulo := 100);
  Probe : DMC_TouchProbe := (Axis := 1, Mode := 5);
  Marks : DMC_TouchProbeCyclically := (Axis := 1, Mode := 5);
  Gear : MC_GearIn := (Master := 1, Slave := 3, RatioNumerator := 2, RatioDenominator := 1, Acceleration := 1E5, Deceleration := 1E5, Jerk := 1E7);
  Out : MC_GearOut := (Slave := 3);
  Sum : MC_CombineAxes := (Master1 := 1, Master2 := 2, Slave := 3, GearRatioNumeratorM1 := 1, GearRatioDenominatorM1 := 2,
    GearRatioNumeratorM2 := 1, GearRatioDenominatorM2 := 1, Acc := 1E5, Dec := 1E5, Jerk := 1E7);
  Cam : MC_CamIn := (Master := 1, Slave := 3, CamTable := 1, Periodic := TRUE, MasterScaling := 1, SlaveScaling := 1,
    Velocity := 1000, Acceleration := 1E5, Deceleration := 1E5);
  Peek : DMC_CamReadPoint := (CamTable := 1, CamPointNum := 3);
  Poke : DMC_CamWritePoint := (CamTable := 1, CamPointNum := 3, MasterPos := 180, SlavePos := 200);
  Apply : DMC_CamSet := (CamTable := 1);
  Tappets : DMC_CamReadTappetStatus := (CamTable := 1, Enable := TRUE, TappetNum1 := 1);
  Add : DMC_CamAddTappet := (CamTable := 1, MasterPos := 45, PositiveMode := PositiveInvert);
  Drop : DMC_CamDeleteTappet := (CamTable := 1);
  Tappet : DMC_CamReadTappetValue := (CamTable := 1, Enable := TRUE, TappetNum := 1);
  Move : DMC_CamWriteTappetValue := (CamTable := 1, TappetNum := 1);
  CamOut : MC_CamOut := (Slave := 3);
  More : MC_MoveAdditive := (Axis := 1, Velocity := 1000, Acceleration := 10000, Deceleration := 10000, Jerk := 1E6);
  Halt : MC_Halt := (Axis := 1, Deceleration := 10000, Jerk := 1E6);
  HaltOver : MC_HaltSuperimposed := (Axis := 1, Deceleration := 10000, Jerk := 1E6);
  Jog : DMC_Jog := (Axis := 1, Velocity := 100, Acceleration := 10000, Deceleration := 10000, Jerk := 1E6);
  Home : MC_Home := (Axis := 2);
  Clear : MC_Reset := (Axis := 1);
  Where : MC_ReadActualPosition := (Axis := 1, Enable := TRUE);
  Motion : MC_ReadMotionState := (Axis := 1, Enable := TRUE);
  Allow : DMC_WritePositionLagSetting := (Axis := 1);
  Lag : DMC_ReadPositionLagStatus := (Axis := 1, Enable := TRUE);
  n : USINT;
END_VAR
FOR n := 1 TO 3 DO Power[n](Axis := n); END_FOR;
Place(); Rel(); Rel2(); Abs(); Vel(); Live(); ByPos(); ByLine(); Over(); Stop(); Stop2(); Factor(); Limits(); Gears();
More(); Halt(); HaltOver(); Jog(); Home(); Clear(); CamOut(); Move(); Tappet(); Where(); Motion(); Allow(); Lag();
Probe(); Marks(); Gear(); Out(); Sum(); Cam(); Peek(); Poke(); Apply(); Add(); Drop(); Tappets(); Status(); Alarm();
END_PROGRAM
