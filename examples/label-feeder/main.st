// A label feeder on a Delta AS500E. For each product it draws the web until the sensor finds the gap after a
// label, and then a set distance more, so that slip never adds up.

VAR_GLOBAL
    Product AT %IX0.0 : BOOL;
    Acknowledge AT %IX0.1 : BOOL;
    Ready AT %QX0.0 : BOOL;
    Alarm AT %QX0.1 : BOOL;

    // Holding registers 0 to 3, which are latched.
    Speed AT %MW0 : UINT := 400;     // mm/s
    Overhang AT %MW1 : UINT := 25;   // mm past the gap
    Labels AT %MD1 : UDINT;
END_VAR

PROGRAM MAIN
VAR CONSTANT
    WebAxis : USINT := 1;
    // With no gap in this many mm, the web has run out.
    LongestLabel : LREAL := 200;
END_VAR
VAR
    Step : (Waiting, Searching, Placing, Stopped);
    Arrival : R_TRIG;
    Power : MC_Power;
    Reset : MC_Reset;
    Search : MC_MoveRelative;
    Gap : DMC_TouchProbe;
    Place : MC_MoveAbsolute;
END_VAR
    Arrival(CLK := Product);
    Reset(Axis := WebAxis, Execute := Acknowledge);
    Power(Axis := WebAxis, Enable := TRUE, EnablePositive := TRUE, EnableNegative := TRUE);

    CASE Step OF
    Waiting:
        IF Arrival.Q THEN Step := Searching; END_IF;
    Searching:
        IF Gap.Done THEN
            Step := Placing;
        ELSIF Search.Done THEN
            Step := Stopped;
        END_IF;
    Placing:
        IF Place.Done THEN
            Labels := Labels + 1;
            Step := Waiting;
        END_IF;
    Stopped:
        IF Reset.Done THEN Step := Waiting; END_IF;
    END_CASE;
    IF Power.Error OR Search.Error OR Place.Error THEN Step := Stopped; END_IF;

    Gap(Axis := WebAxis, Execute := Step = Searching, Mode := 5);
    Search(Axis := WebAxis, Execute := Step = Searching, Distance := LongestLabel, Velocity := Speed,
           Acceleration := 8000, Deceleration := 8000, Jerk := 400000);
    Place(Axis := WebAxis, Execute := Step = Placing, Position := Gap.RecordedPosition + Overhang, Velocity := Speed,
          Acceleration := 8000, Deceleration := 8000, Jerk := 400000);

    Ready := Step = Waiting;
    Alarm := Step = Stopped;
END_PROGRAM
