PROGRAM Main
VAR
  Delay : RS485_SetDelayTime;
END_VAR
Delay();
END_PROGRAM
