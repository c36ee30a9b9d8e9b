<?xml version="1.0" encoding="utf-8"?>
<!-- A belt that counts boxes into batches, in the form in which CODESYS exports a ladder. -->
<project xmlns="http://www.plcopen.org/xml/tc6_0200">
  <fileHeader companyName="" productName="hashigo example" productVersion="1" creationDateTime="2025-01-01T00:00:00"/>
  <contentHeader name="Conveyor">
    <coordinateInfo><fbd><scaling x="1" y="1"/></fbd><ld><scaling x="1" y="1"/></ld><sfc><scaling x="1" y="1"/></sfc></coordinateInfo>
  </contentHeader>
  <types>
    <dataTypes/>
    <pous>
      <pou name="Conveyor" pouType="program">
        <interface>
          <localVars>
            <variable name="Running"><type><BOOL/></type></variable>
            <variable name="Warning"><type><derived name="TON"/></type></variable>
            <variable name="Blocked"><type><derived name="TON"/></type></variable>
            <variable name="Batch"><type><derived name="CTU"/></type></variable>
          </localVars>
        </interface>
        <body>
          <LD>
            <leftPowerRail localId="0"><position x="0" y="0"/><connectionPointOut formalParameter="none"/></leftPowerRail>
            <vendorElement localId="1">
              <position x="0" y="0"/>
              <alternativeText>
                <xhtml xmlns="http://www.w3.org/1999/xhtml">Start, and hold until a stop, a jam or a full batch</xhtml>
              </alternativeText>
              <addData>
                <data name="http://www.3s-software.com/plcopenxml/fbdelementtype" handleUnknown="implementation">
                  <ElementType>networktitle</ElementType>
                </data>
              </addData>
            </vendorElement>
            <contact localId="2">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="0"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Start</variable>
            </contact>
            <contact localId="3">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="0"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Running</variable>
            </contact>
            <contact localId="4">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="2"/><connection refLocalId="3"/></connectionPointIn>
              <connectionPointOut/>
              <variable>StopOk</variable>
            </contact>
            <contact localId="5" negated="true">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="4"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Jam</variable>
            </contact>
            <contact localId="6" negated="true">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="5"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Batch.Q</variable>
            </contact>
            <coil localId="7">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="6"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Running</variable>
            </coil>
            <vendorElement localId="8">
              <position x="0" y="0"/>
              <alternativeText><xhtml xmlns="http://www.w3.org/1999/xhtml">Sound the horn for two seconds, and then move</xhtml></alternativeText>
              <addData>
                <data name="http://www.3s-software.com/plcopenxml/fbdelementtype" handleUnknown="implementation">
                  <ElementType>networktitle</ElementType>
                </data>
              </addData>
            </vendorElement>
            <contact localId="9">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="0"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Running</variable>
            </contact>
            <inVariable localId="10"><position x="0" y="0"/><connectionPointOut/><expression>T#2S</expression></inVariable>
            <block localId="11" typeName="TON" instanceName="Warning">
              <position x="0" y="0"/>
              <inputVariables>
                <variable formalParameter="IN"><connectionPointIn><connection refLocalId="9"/></connectionPointIn></variable>
                <variable formalParameter="PT"><connectionPointIn><connection refLocalId="10"/></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q"><connectionPointOut/></variable>
                <variable formalParameter="ET"><connectionPointOut/></variable>
              </outputVariables>
            </block>
            <coil localId="12">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="11" formalParameter="Q"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Motor</variable>
            </coil>
            <contact localId="13" negated="true">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="9"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Motor</variable>
            </contact>
            <coil localId="14">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="13"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Horn</variable>
            </coil>
            <vendorElement localId="15">
              <position x="0" y="0"/>
              <alternativeText><xhtml xmlns="http://www.w3.org/1999/xhtml">Count the boxes of this batch, and of all time</xhtml></alternativeText>
              <addData>
                <data name="http://www.3s-software.com/plcopenxml/fbdelementtype" handleUnknown="implementation">
                  <ElementType>networktitle</ElementType>
                </data>
              </addData>
            </vendorElement>
            <contact localId="16">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="0"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Motor</variable>
            </contact>
            <contact localId="17" edge="rising">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="16"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Eye</variable>
            </contact>
            <inVariable localId="18"><position x="0" y="0"/><connectionPointOut/><expression>Reset</expression></inVariable>
            <inVariable localId="19"><position x="0" y="0"/><connectionPointOut/><expression>BatchSize</expression></inVariable>
            <block localId="20" typeName="CTU" instanceName="Batch">
              <position x="0" y="0"/>
              <inputVariables>
                <variable formalParameter="CU"><connectionPointIn><connection refLocalId="17"/></connectionPointIn></variable>
                <variable formalParameter="RESET"><connectionPointIn><connection refLocalId="18"/></connectionPointIn></variable>
                <variable formalParameter="PV"><connectionPointIn><connection refLocalId="19"/></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q"><connectionPointOut/></variable>
                <variable formalParameter="CV"><connectionPointOut><expression>Boxes</expression></connectionPointOut></variable>
              </outputVariables>
            </block>
            <coil localId="21">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="20" formalParameter="Q"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Full</variable>
            </coil>
            <inVariable localId="22"><position x="0" y="0"/><connectionPointOut/><expression>Total</expression></inVariable>
            <inVariable localId="23"><position x="0" y="0"/><connectionPointOut/><expression>1</expression></inVariable>
            <block localId="24" typeName="ADD">
              <position x="0" y="0"/>
              <inputVariables>
                <variable formalParameter="EN"><connectionPointIn><connection refLocalId="17"/></connectionPointIn></variable>
                <variable formalParameter="In2"><connectionPointIn><connection refLocalId="22"/></connectionPointIn></variable>
                <variable formalParameter="In3"><connectionPointIn><connection refLocalId="23"/></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="ENO"><connectionPointOut/></variable>
                <variable formalParameter="Out2"><connectionPointOut><expression>Total</expression></connectionPointOut></variable>
              </outputVariables>
            </block>
            <vendorElement localId="25">
              <position x="0" y="0"/>
              <alternativeText><xhtml xmlns="http://www.w3.org/1999/xhtml">A box that stays before the eye is a jam</xhtml></alternativeText>
              <addData>
                <data name="http://www.3s-software.com/plcopenxml/fbdelementtype" handleUnknown="implementation">
                  <ElementType>networktitle</ElementType>
                </data>
              </addData>
            </vendorElement>
            <contact localId="26">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="0"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Motor</variable>
            </contact>
            <contact localId="27">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="26"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Eye</variable>
            </contact>
            <inVariable localId="28"><position x="0" y="0"/><connectionPointOut/><expression>T#3S</expression></inVariable>
            <block localId="29" typeName="TON" instanceName="Blocked">
              <position x="0" y="0"/>
              <inputVariables>
                <variable formalParameter="IN"><connectionPointIn><connection refLocalId="27"/></connectionPointIn></variable>
                <variable formalParameter="PT"><connectionPointIn><connection refLocalId="28"/></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q"><connectionPointOut/></variable>
                <variable formalParameter="ET"><connectionPointOut/></variable>
              </outputVariables>
            </block>
            <coil localId="30" storage="set">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="29" formalParameter="Q"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Jam</variable>
            </coil>
            <contact localId="31">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="0"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Reset</variable>
            </contact>
            <contact localId="32" negated="true">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="31"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Eye</variable>
            </contact>
            <coil localId="33" storage="reset">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="32"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Jam</variable>
            </coil>
            <vendorElement localId="34">
              <position x="0" y="0"/>
              <alternativeText><xhtml xmlns="http://www.w3.org/1999/xhtml">Slow down for the last box</xhtml></alternativeText>
              <addData>
                <data name="http://www.3s-software.com/plcopenxml/fbdelementtype" handleUnknown="implementation">
                  <ElementType>networktitle</ElementType>
                </data>
              </addData>
            </vendorElement>
            <contact localId="35">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="0"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Motor</variable>
            </contact>
            <inVariable localId="36"><position x="0" y="0"/><connectionPointOut/><expression>Boxes</expression></inVariable>
            <inVariable localId="37"><position x="0" y="0"/><connectionPointOut/><expression>BatchSize - 1</expression></inVariable>
            <block localId="38" typeName="GE">
              <position x="0" y="0"/>
              <inputVariables>
                <variable formalParameter="EN"><connectionPointIn><connection refLocalId="35"/></connectionPointIn></variable>
                <variable formalParameter="In2"><connectionPointIn><connection refLocalId="36"/></connectionPointIn></variable>
                <variable formalParameter="In3"><connectionPointIn><connection refLocalId="37"/></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables><variable formalParameter="Out1"><connectionPointOut/></variable></outputVariables>
            </block>
            <coil localId="39">
              <position x="0" y="0"/>
              <connectionPointIn><connection refLocalId="38" formalParameter="Out1"/></connectionPointIn>
              <connectionPointOut/>
              <variable>Slow</variable>
            </coil>
          </LD>
        </body>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations>
      <configuration name="Device">
        <resource name="Application">
          <task name="MainTask" interval="PT0.01S" priority="1">
            <pouInstance name="Conveyor" typeName=""/>
            <addData>
              <data name="http://www.3s-software.com/plcopenxml/tasksettings" handleUnknown="implementation">
                <TaskSettings KindOfTask="Cyclic" Interval="10" IntervalUnit="ms"/>
              </data>
            </addData>
          </task>
          <globalVars name="IO">
            <variable name="Start" address="%IX0.0">
              <type><BOOL/></type>
              <documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Start button</xhtml></documentation>
            </variable>
            <variable name="StopOk" address="%IX0.1">
              <type><BOOL/></type>
              <documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Stop, NC</xhtml></documentation>
            </variable>
            <variable name="Reset" address="%IX0.2">
              <type><BOOL/></type>
              <documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Reset button</xhtml></documentation>
            </variable>
            <variable name="Eye" address="%IX0.3">
              <type><BOOL/></type>
              <documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Photo eye</xhtml></documentation>
            </variable>
            <variable name="Motor" address="%QX0.0">
              <type><BOOL/></type>
              <documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Belt</xhtml></documentation>
            </variable>
            <variable name="Slow" address="%QX0.1">
              <type><BOOL/></type>
              <documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Low speed</xhtml></documentation>
            </variable>
            <variable name="Horn" address="%QX0.2"><type><BOOL/></type></variable>
            <variable name="Full" address="%QX0.3">
              <type><BOOL/></type>
              <documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Lamp</xhtml></documentation>
            </variable>
            <variable name="Jam" address="%QX0.4">
              <type><BOOL/></type>
              <documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Lamp</xhtml></documentation>
            </variable>
            <variable name="BatchSize" address="%MW0"><type><INT/></type><initialValue><simpleValue value="3"/></initialValue></variable>
            <variable name="Boxes" address="%MW1"><type><INT/></type></variable>
          </globalVars>
          <globalVars name="Kept" retain="true">
            <variable name="Total">
              <type><DINT/></type>
              <documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Boxes of all batches</xhtml></documentation>
            </variable>
          </globalVars>
        </resource>
      </configuration>
    </configurations>
  </instances>
</project>
