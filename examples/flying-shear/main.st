// A flying shear cuts a web to length without stopping it. The knife rides on a carriage, which runs with
// the web during the cut and then returns. project.json adds the axes and the cam, so run that file.
//
//   X2  the carriage's home switch            Y0  the feed's pulses, and Y1 its direction
//   X3  its rear limit, normally closed       Y2  the carriage's pulses, and Y3 its direction
//   X4  its front limit, normally closed      Y4  knife
//                                             Y5  alarm lamp
//
// shear.csv gives the carriage's place for each place of the web within one piece, both in mm:
//
//   web          carriage
//     0 to 100     0 to 50    speeds up
//   100 to 200    50 to 150   runs with the web
//   200 to 300   150 to 200   brakes
//   300 to 600   200 to 0     returns
//   600 on         0          waits for the rest of the piece
//
// Only the wait depends on the length. Stretching the whole cam with MasterScaling would spoil the match.

VAR_GLOBAL
  Start   AT M0 : BOOL;               // the HMI's buttons, which the program releases
  Stop    AT M1 : BOOL;
  Reset   AT M2 : BOOL;
  Running AT M10 : BOOL;
  Alarm   AT M11 : BOOL;              // holds until Reset
  Cause   AT D0 : WORD;               // the error code of the axis or the block that raised it
  Piece   AT D2 : REAL;               // mm between the last two cuts
  Length  AT D1000 : INT := 1000;     // mm; from D1000 on, values outlast the power
  Speed   AT D1001 : INT := 500;      // mm/s
  Cuts    AT D1002 : DINT;
  Knife   AT Y4 : BOOL;
  Lamp    AT Y5 : BOOL;
END_VAR

PROGRAM MAIN
VAR CONSTANT
  Idle : INT := 0;
  Seeking : INT := 1;
  Cutting : INT := 2;
  Finishing : INT := 3;
  Braking : INT := 4;
  Ramp : LREAL := 2000;               // mm/s2, of the web
  LastPoint : INT := 6;               // of the cam, counted from 1
END_VAR
VAR
  Stage : INT;
  FeedPower, CarriagePower : MC_Power;
  FeedReset, CarriageReset : MC_Reset;
  Clearing : TP;
  Home : MC_Home;
  NewLength : MC_GenerateCamTable;
  Follow : MC_CamIn;
  Advance : MC_MoveVelocity;
  FeedStop, CarriageStop : MC_Stop;
  Trigger : MC_DigitalCamSwitch;
  Window : ARRAY[0..0] OF Digital_Switch;
  Stroke : R_TRIG;
  LastCut : LREAL;                    // where on the web, by the feed's position
  HasCut, IsChanged : BOOL;
END_VAR

Length := LIMIT(650, Length, 10000);
Speed := LIMIT(50, Speed, 1000);
FeedPower(Axis := Feed, Enable := TRUE);
CarriagePower(Axis := Carriage, Enable := TRUE);

// An axis keeps its error until it is reset, and a reset fails while the drive is still at fault.
// The error goes a scan after the reset, so the button is stretched.
Clearing(IN := Reset, PT := T#20MS);
FeedReset(Axis := Feed, Execute := Reset AND Feed.wAxisError <> 0);
CarriageReset(Axis := Carriage, Execute := Reset AND Carriage.wAxisError <> 0);
IF Feed.wAxisError <> 0 THEN
  Cause := Feed.wAxisError;
ELSIF Carriage.wAxisError <> 0 THEN
  Cause := Carriage.wAxisError;
ELSIF Home.Error OR Follow.Error OR Advance.Error THEN
  Cause := MAX(Home.ErrorID, Follow.ErrorID, Advance.ErrorID);
ELSIF Clearing.Q THEN
  Cause := 0;
END_IF
Alarm := Cause <> 0;
Lamp := Alarm;

// An alarm can leave the carriage anywhere, so each start homes it.
CASE Stage OF
  Idle:
    IF Start AND NOT Alarm THEN
      Stage := Seeking;
      HasCut := FALSE;
    END_IF
  Seeking:
    IF Stop THEN
      Stage := Braking;
    ELSIF Home.Done THEN
      Stage := Cutting;
    END_IF
  Cutting:
    IF Stop THEN
      Stage := Finishing;
    END_IF
  Finishing:                          // a cut that has begun ends, and the carriage returns
    IF Carriage.fActVelocity = 0 AND Carriage.fActPosition < 1 THEN
      Stage := Braking;
    END_IF
  Braking:
    IF Feed.fActVelocity = 0 AND Carriage.fActVelocity = 0 THEN
      Stage := Idle;
    END_IF
END_CASE
IF Alarm AND Stage <> Idle THEN
  Stage := Braking;
END_IF
Running := Stage = Cutting OR Stage = Finishing;

// A running cam takes its new last point when its period ends, so no piece gets a mixed length.
IsChanged := Shear.sCamNode[LastPoint].fPhase <> INT_TO_LREAL(Length) AND NOT NewLength.Execute;
IF IsChanged THEN
  Shear.sCamNode[LastPoint].fPhase := INT_TO_LREAL(Length);
END_IF
NewLength(CamTable := Shear, Execute := IsChanged);

// The carriage is coupled before the web moves, so both start from the cam's first point.
Home(Axis := Carriage, Execute := Stage = Seeking, Position := 0);
Follow(Master := Feed, Slave := Carriage, Execute := Running, CamTable := Shear, Periodic := TRUE);
Advance(Axis := Feed, Execute := Running AND Follow.InSync, ContinuousUpdate := TRUE,
        Velocity := INT_TO_LREAL(Speed), Acceleration := Ramp, Deceleration := Ramp, Jerk := 0);
FeedStop(Axis := Feed, Execute := Stage = Braking AND Feed.wAxisError = 0, Deceleration := Ramp, Jerk := 0);
CarriageStop(Axis := Carriage, Execute := Stage = Braking AND Carriage.wAxisError = 0,
             Deceleration := 10000, Jerk := 0);

// The knife is down from 70 to 130 mm of the forward stroke, well within the part that matches the web.
Window[0].iMode := 1;                 // from one position to another
Window[0].iDirection := 0;            // forward only, or it would cut on the way back too
Window[0].fPosition := 70;
Window[0].fParameter := 130;
Trigger(Axis := Carriage, Enable := Running, Switches := Window, Output => Knife);

// While the two match, the knife stays over one place of the web, whichever scan looks.
Stroke(CLK := Knife);
IF Stroke.Q THEN
  IF HasCut THEN
    Piece := LREAL_TO_REAL(Feed.fActPosition - Carriage.fActPosition - LastCut);
  END_IF
  LastCut := Feed.fActPosition - Carriage.fActPosition;
  HasCut := TRUE;
  Cuts := Cuts + 1;
END_IF

Start := FALSE;
Stop := FALSE;
Reset := FALSE;
END_PROGRAM
