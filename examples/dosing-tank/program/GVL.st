{attribute 'qualified_only'}
VAR_GLOBAL
    Valve AT %QX1.0 : BOOL;
    Trickle AT %QX1.1 : BOOL;

    // For the HMI, at unit id 0: coils 0 and 1, and holding registers 0 to 3.
    Start AT %MB0 : BOOL;
    NoFlow AT %MB1 : BOOL;
    Dosed AT %MW40001 : UINT;          // ml
END_VAR
VAR_GLOBAL RETAIN PERSISTENT
    Dose AT %MW40000 : UINT := 500;    // ml
    Batches AT %MW40002 : UDINT;
END_VAR
