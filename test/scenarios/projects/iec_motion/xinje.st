PROGRAM PLC_PRG
VAR
  Power, Power2 : MC_Power := (Enable := TRUE, bRegulatorOn := TRUE, bDriveStart := TRUE);
  Go, Turn : MC_MoveAbsolute := (Velocity := 100, Acceleration := 1000, Deceleration := 1000);
  Jog : MC_Jog := (Velocity := 20, Acceleration := 1000, Deceleration := 1000);
  Where : MC_ReadSetPosition := (Enable := TRUE);
  Count : XJ_Counter_Enable := (xEnable := TRUE);
  Pwm : XJ_PWM := (ePort := Y0, byDuty := 32767, udiFrequency := 100);
  Stands : BOOL;
END_VAR
Power(Axis := XJ_Axis0); Power2(Axis := Table);
Go(Axis := XJ_Axis0); Turn(Axis := Table); Jog(Axis := XJ_Axis0); Where(Axis := XJ_Axis0);
Count(Counter := Flow); Pwm();
Stands := XJ_Axis0.nAxisState = SMC_AXIS_STATE.standstill;
END_PROGRAM
