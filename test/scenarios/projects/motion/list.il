LD M0
MC_Power Power(Axis := Axis_0)
LD M1
MC_MoveRelative Go(Axis := Axis_0, Distance := 25, Velocity := 100)
LD Go.Done
OUT M2
