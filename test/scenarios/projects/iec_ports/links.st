// The scenario sets the pins.
VAR_GLOBAL
  Tcp : ETH_Link_Config;
  TcpPace : ETH_Link_Config_Ext;
  TcpManage : ETH_Link_Manage;
  TcpStatus : ETH_Link_Status;
  Keep : ETH_SetServerlinkkeepTime;
  Serial : RS485_Link_Config;
  SerialManage : RS485_Link_Manage;
  SerialStatus : RS485_Link_Status;
  Delay : RS485_SetDelayTime;
  Free : RS485_RS;
  Second : RS485_RS;
  Scale : RS232_Link_Config;
  ScaleManage : RS232_Link_Manage;
  ScaleStatus : RS232_Link_Status;
  ScaleDelay : RS232_SetDelayTime;
  Printer : RS232_RS;
  Source AT %MW100 : UINT;
  Message AT %MB4000 : ARRAY[0..199] OF USINT;
END_VAR

PROGRAM Main
Tcp(SlaveIP_segment1 := 192, SlaveIP_segment2 := 168, SlaveIP_segment3 := 1,
    Write_Buffer_Address := Source, Read_Buffer_Address := %MW200);
TcpPace();
TcpManage();
TcpStatus(Enable := TRUE);
Keep();
Serial(Write_Buffer_Address := Source, Read_Buffer_Address := %QW0);
Scale(Read_Buffer_Address := %MW200);
Delay();
SerialManage();
SerialStatus(Enable := TRUE);
ScaleDelay();
ScaleManage();
ScaleStatus(Enable := TRUE, LinkNum := 24);
Free(Send_Buffer_Address := Message, Receive_Buffer_Address := %MB5000);
Second(Send_Buffer_Address := Message);
Printer(Send_Buffer_Address := Message[0]);
END_PROGRAM
