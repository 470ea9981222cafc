# Made-up files, written as laboratories and fleets write theirs. A bar ends a line.
# `as` saves the table, whose cells are split at semicolons, in a workbook.
# An `ordinary` file gives its table with no question. A `treacherous` one gives its `table`, or
# is refused or asked about in words that hold its `cause`.
ordinary:
  en_coupons: {type: fatigue, table: {life: [45210, 88123, 301877, 10000000], runout: [0, 0, 0, 1]}, text: "Specimen ID,Test Date,Operator,Test Frame,Width (mm),Thickness (mm),Max Stress (MPa),R,Frequency (Hz),Cycles,Result|A-01,2024-03-04,JB,MTS-1,12.02,3.01,380,0.1,10,45210,Failed|A-02,2024-03-05,JB,MTS-2,11.98,3.02,350,0.1,10,88123,Failed|A-05,2024-03-08,KL,MTS-1,12.01,2.99,320,0.1,20,301877,Failed|A-07,2024-03-12,KL,MTS-2,12.00,3.00,280,0.1,20,10000000,Runout"}
  en_start_end: {type: lives, table: {life: [45210, 88123, 61877, 70455]}, text: "Coupon,Start date,End date,Start time,Technician,Cycles to failure|C1,03/04/2024,03/05/2024,08:15,Ann,45210|C2,03/05/2024,03/07/2024,13:40,Ann,88123|C3,03/08/2024,03/09/2024,09:05,Bo,61877|C4,03/11/2024,03/12/2024,10:30,Bo,70455"}
  en_work_order: {type: strengths, as: xlsx, table: {strength: [612, 598, 605, 621]}, text: "Tensile tests, report 24-117||Work order;Sample;Cert no;Area (mm²);Peak load (kN);UTS (MPa);Elongation (%);Checked by|WO-881;1;C-17;36.1;22.09;612;11.5;MM|WO-881;2;C-17;36.3;21.71;598;12.1;MM|WO-902;3;C-21;35.9;21.72;605;10.8;RS|WO-902;4;C-21;36.0;22.36;621;11.2;RS"}
  en_tensile_full: {type: strengths, table: {strength: [482, 479, 488, 476]}, text: "Specimen,Heat No.,Yield Strength (MPa),Tensile Strength (MPa),Elong. (%),RA (%),HRB|T1,88123,345,482,18.5,31,75|T2,88123,341,479,19.0,33,74|T3,88240,352,488,17.5,29,76|T4,88240,339,476,19.5,34,74"}
  en_fleet: {type: lives, as: xlsx, table: {life: [18234, 21007, 9456, 15320], runout: [0, 1, 1, 0]}, text: "MSN;Registration;Operator;Home base;Delivery date;Flight cycles;Status|1021;X-ABCD;North;OSL;2004-05-01;18234;Cracked|1044;X-ABCE;North;BGO;2004-09-12;21007;No crack|1102;Y-KLM;South;FCO;2009-02-20;9456;No crack|1130;Y-KLN;South;FCO;2010-07-07;15320;Cracked"}
  en_aircraft: {type: aircraft, table: {age: [18234, 21007, 9456]}, text: "Tail,Line number,Operator,Base,Year built,Flights,Remarks|N101,12,North,OSL,2004,18234,|N102,19,North,BGO,2005,21007,repainted|N107,44,South,FCO,2009,9456,"}
  en_crack: {type: crack_growth, table: {crack_length: [1.5, 1.9, 2.6, 1.5, 2.0, 2.9]}, text: "Specimen,Reading,Date,Cycles,a (mm),Read by|CT1,1,2024-01-08,0,1.5,AB|CT1,2,2024-01-08,10000,1.9,AB|CT1,3,2024-01-09,20000,2.6,CD|CT2,1,2024-01-10,0,1.5,AB|CT2,2,2024-01-10,10000,2.0,CD|CT2,3,2024-01-11,20000,2.9,CD"}
  en_crack_dk: {type: crack_growth, table: {time: [0, 10000, 20000, 30000]}, text: "Cycles,Crack length (mm),a/W,da/dN (mm/cycle),ΔK (MPa√m)|0,10.0,0.20,,8.1|10000,10.9,0.218,9.0e-5,8.5|20000,12.1,0.242,1.2e-4,9.1|30000,13.8,0.276,1.7e-4,9.9"}
  en_lims: {type: lives, table: {life: [45210, 88123, 61877, 70455]}, text: "lims_id,sample_name,created_at,created_by,rig_id,raw_file,cycles|70211,lug 1,2024-03-04T08:15:00Z,ab,3,r1.dat,45210|70214,lug 2,2024-03-05T09:15:00Z,ab,3,r2.dat,88123|70215,lug 3,2024-03-06T10:15:00Z,cd,4,r3.dat,61877|70230,lug 4,2024-03-07T11:15:00Z,cd,4,r4.dat,70455"}
  en_room: {type: fatigue, as: xls, table: {stress: [380, 350, 320, 300]}, text: "No.;Dia. (mm);Ra (µm);Room temp (°C);RH (%);Stress amplitude (MPa);Nf;Comments|1;6.01;0.2;22;41;380;45210;|2;6.00;0.2;23;45;350;88123;surface origin|3;5.99;0.3;21;39;320;301877;|4;6.02;0.2;22;44;300;512006;"}
  en_composite: {type: strengths, as: xlsx, table: {strength: [142.8, 135.9, 139.4, 141.1]}, text: "Specimen Number;Batch;Cure Cycle;Prepreg Lot #;Panel;Strength [ksi];Modulus [Msi];Avg. Specimen Thickness [in];# Plies in Laminate;Avg. tply [in];Failure Mode|A11;A;1;1;P1;142.8;9.28;0.112;14;0.0080;LAT|A12;A;2;1;P2;135.9;9.13;0.113;14;0.0081;LGM|B11;B;1;2;P3;139.4;9.31;0.111;14;0.0079;LAT|B12;B;2;2;P4;141.1;9.02;0.114;14;0.0081;LAB"}
  en_units_row: {type: fatigue, as: ods, table: {life: [45210, 88123, 301877]}, text: "Specimen;Area;Fmax;Smax;Cycles;Test time|;mm²;kN;MPa;-;h|A1;36.0;13.68;380;45210;1.26|A2;36.1;12.64;350;88123;2.45|A3;35.9;11.49;320;301877;8.39"}
  de_woehler: {type: fatigue, table: {life: [45210, 88123, 301877, 10000000], runout: [0, 0, 0, 1]}, text: "Probe;Prüfdatum;Prüfer;Prüfstand;Querschnitt [mm²];Spannungsamplitude [MPa];Prüffrequenz [Hz];Schwingspiele;Ergebnis|P1;04.03.2024;Mü;A;28,3;380;30;45.210;Bruch|P2;05.03.2024;Mü;B;28,2;350;30;88.123;Bruch|P3;08.03.2024;Sch;A;28,4;320;50;301.877;Bruch|P4;12.03.2024;Sch;B;28,3;280;50;10.000.000;Durchläufer"}
  de_zug: {type: strengths, as: xlsx, table: {strength: [482, 479, 488, 476]}, text: "Nr.;Auftrag;Bearbeiter;a0 [mm];b0 [mm];Rp0,2 [MPa];Rm [MPa];A [%]|1;24-117;Mü;2.01;12.5;345;482;18.5|2;24-117;Mü;2.02;12.4;341;479;19|3;24-120;Sch;1.99;12.5;352;488;17.5|4;24-120;Sch;2.00;12.6;339;476;19.5"}
  de_lebensdauer: {type: lives, table: {life: [45210, 88123, 61877, 70455]}, text: "Proben-Nr.;Charge;Labor;Lastspielzahl;Anmerkung|11;C7;Nord;45210;|12;C7;Nord;88123;|14;C9;Süd;61877;Foto 3|15;C9;Süd;70455;"}
  fr_fatigue: {type: fatigue, table: {stress: [380.5, 350, 320, 280], runout: [0, 0, 0, 1]}, text: "N° éprouvette;Date d'essai;Opérateur;Banc;Fréquence (Hz);Contrainte (MPa);Nombre de cycles;État|E1;04/03/2024;JD;B1;10;380,5;45 210;rompue|E2;05/03/2024;JD;B2;10;350;88 123;rompue|E3;08/03/2024;ML;B1;20;320;301 877;rompue|E4;12/03/2024;ML;B2;20;280;10 000 000;non rompue"}
  fr_lives: {type: lives, as: ods, table: {life: [45210, 88123, 61877, 70455]}, text: "Repère;Laboratoire;Technicien;Épaisseur (mm);Cycles à rupture|R1;Nord;Luc;2.01;45210|R2;Nord;Eva;2.03;88123|R3;Sud;Luc;1.98;61877|R4;Sud;Eva;2.00;70455"}
  es_fatiga: {type: lives, table: {life: [45210, 88123, 61877, 2000000], runout: [0, 0, 0, 1]}, text: "Probeta;Fecha de ensayo;Operario;Máquina;Espesor (mm);Ancho (mm);Ciclos;Resultado|P1;04/03/2024;JG;M1;2,01;12,5;45210;Rotura|P2;05/03/2024;JG;M2;2,03;12,4;88123;Rotura|P3;08/03/2024;AR;M1;1,98;12,5;61877;Rotura|P4;12/03/2024;AR;M2;2,00;12,6;2000000;Sin rotura"}
  it_fatica: {type: lives, as: xlsx, table: {life: [45210, 88123, 61877, 70455]}, text: "Provino;Data;Operatore;Macchina;Spessore [mm];Cicli;Note|1;2024-03-04;GR;M1;2.01;45210;|2;2024-03-05;GR;M2;2.03;88123;|3;2024-03-08;LB;M1;1.98;61877;|4;2024-03-12;LB;M2;2;70455;"}
  pt_fadiga: {type: lives, table: {life: [45210, 88123, 61877, 70455]}, text: "Corpo de prova;Data;Operador;Largura (mm);Ciclos|CP1;04/03/2024;Rui;12,5;45210|CP2;05/03/2024;Rui;12,4;88123|CP3;08/03/2024;Ana;12,5;61877|CP4;12/03/2024;Ana;12,6;70455"}
  ru_ustalost: {type: fatigue, table: {life: [45210, 88123, 301877, 10000000], runout: [0, 0, 0, 1]}, text: "№ образца;Дата испытания;Исполнитель;Машина;Частота, Гц;Напряжение, МПа;Число циклов;Результат|1;04.03.2024;АБ;М1;10;380;45210;разрушен|2;05.03.2024;АБ;М2;10;350;88123;разрушен|3;08.03.2024;ВГ;М1;20;320;301877;разрушен|4;12.03.2024;ВГ;М2;20;280;10000000;не разрушен"}
  zh_pilao: {type: fatigue, as: xlsx, table: {life: [45210, 88123, 301877, 10000000], runout: [0, 0, 0, 1]}, text: "序号;试样编号;试验日期;试验员;试验机;频率（Hz）;应力（MPa）;循环次数;结果|1;A1;2024年3月4日;甲;M1;10;380;45210;断裂|2;A2;2024年3月5日;甲;M2;10;350;88123;断裂|3;A3;2024年3月8日;乙;M1;20;320;301877;断裂|4;A4;2024年3月12日;乙;M2;20;280;10000000;未断"}
  ja_hirou: {type: lives, keys: {columns: {life: 破断繰返し数}}, table: {life: [45210, 88123, 61877, 70455]}, text: "試験片番号,試験日,担当者,板厚 (mm),破断繰返し数|A1,2024/3/4,甲,2.01,45210|A2,2024/3/5,甲,2.03,88123|A3,2024/3/8,乙,1.98,61877|A4,2024/3/12,乙,2.00,70455"}
  nl_vermoeiing: {type: lives, keys: {columns: {life: Aantal cycli}}, table: {life: [45210, 88123, 61877, 70455]}, text: "Proefstuk;Datum;Dikte (mm);Aantal cycli;Opmerking|V1;04-03-2024;2,01;45210;|V2;05-03-2024;2,03;88123;|V3;08-03-2024;1,98;61877;|V4;12-03-2024;2,00;70455;"}
  pl_zmeczenie: {type: lives, keys: {columns: {life: Liczba cykli}}, table: {life: [45210, 88123, 61877, 70455]}, text: "Lp.;Próbka;Data;Grubość [mm];Liczba cykli|1.;P1;2024-03-04;2,01;45210|2.;P2;2024-03-05;2,03;88123|3.;P3;2024-03-08;1,98;61877|4.;P4;2024-03-12;2,00;70455"}
  en_fibres: {type: strengths, table: {length: [10, 10, 20, 20]}, text: "Fibre no,Diameter (um),Gauge length (mm),Force (cN),Strain at break (%),Strength (GPa)|1,7.1,10,14.2,1.55,3.59|2,6.9,10,12.1,1.40,3.24|3,7.0,20,11.4,1.29,2.96|5,7.2,20,12.8,1.37,3.14"}
  en_ndt: {type: detection_trials, table: {hit: [0, 1, 1, 0]}, text: "Panel,Flaw ID,Date,Instrument S/N,Inspector,Crack length (mm),Hit/Miss|P1,F1,2024-03-04,7781,A,0.5,Miss|P1,F2,2024-03-04,7781,A,1.5,Hit|P2,F3,2024-03-05,7790,B,2.5,Hit|P2,F4,2024-03-05,7790,B,0.8,Miss"}
  en_findings: {type: findings, as: xlsx, table: {time: [8000, 9100, 12000]}, text: "Tail;Task card;Inspection date;Inspector;Flights;Crack size (mm)|N1;TC-53-101;2024-03-04;AB;8000;0|N2;TC-53-101;2024-04-04;CD;9100;1.2|N3;TC-53-102;2024-05-04;AB;12000;2.4"}
  en_history: {type: load_history, table: {stress: [10, 80, -20, 95, 5]}, text: "Time (s),Stress (MPa)|0.0,10|0.1,80|0.2,-20|0.3,95|0.4,5"}
  en_removals: {type: lives, table: {life: [2310.5, 1804, 3120.25, 995], runout: [0, 1, 1, 0]}, text: "P/N,S/N,ATA,Work order,Shop,Hours,Censored|114-2,A881,32,55012,East,2310:30,N|114-2,A902,32,55377,West,1804:00,Y|114-2,B017,32,56120,East,3120:15,Y|114-2,B113,32,56844,West,995:00,N"}
  en_drawing: {type: lives, as: xlsx, table: {life: [45210, 88123, 61877, 70455]}, text: "Test article;Drawing no;Hole dia (in);Edge distance (in);Witness;Logbook page;Cycles|L1;D-100;0.2501;0.502;QA1;12;45210|L2;D-100;0.2503;0.498;QA1;12;88123|L3;D-100;0.2499;0.501;QA2;13;61877|L4;D-100;0.2502;0.500;QA2;15;70455"}
  en_month_dates: {type: lives, table: {life: [45210, 88123, 61877, 70455]}, text: "ID,Tested,Made,Cycles|A1,Mar-24,2023-11,45210|A2,Mar-24,2023-11,88123|A3,Apr-24,2023-12,61877|A4,May-24,2023-12,70455"}
  specimen_sheet: {type: fatigue, as: xlsx, table: {life: [35012, 91877, 402113, 1203455]}, text: "Test #;Specimen;Blank ID;Gage Dia. (in);Load Cell S/N;Date Started;Date Finished;Max Stress (ksi);Cycles;Failure Location;Eng.|1;K1;B-1;0.2501;4471;2024-01-03;2024-01-04;60;35012;gage;TW|2;K2;B-1;0.2498;4471;2024-01-05;2024-01-06;55;91877;gage;TW|3;K4;B-2;0.2502;4480;2024-01-08;2024-01-10;50;402113;radius;PL|4;K7;B-2;0.25;4480;2024-01-11;2024-01-15;45;1203455;gage;PL"}
  zwick: {type: strengths, table: {strength: [812.4, 798.1, 805.6, 821.9]}, text: "Probenkennung;h;b;E-Modul;Fmax;Zugfestigkeit;Bruchdehnung|;mm;mm;GPa;N;MPa;%|Z1;2,01;25,02;61,2;40856;812,4;1,31|Z2;2,03;24,98;60,8;40471;798,1;1,29|Z3;1,99;25,01;61,9;40095;805,6;1,30|Z4;2,00;25,00;62,0;41095;821,9;1,33"}
  fleet_squadron: {type: lives, table: {runout: [0, 1, 1, 0, 1]}, text: "BuNo,Squadron,Lot,Acceptance Date,Flight Hours,Cracked (Y/N)|161001,VF-1,4,12 Jan 1999,5123.4,Y|161007,VF-1,4,3 Mar 1999,4870.2,N|161020,VF-2,5,9 Jun 2000,3911.0,N|161033,VF-2,5,21 Aug 2000,5530.8,Y|161050,VF-3,6,2 Feb 2001,2874.5,N"}
  aircraft_ops: {type: aircraft, as: xlsx, table: {usage: [1200, 1100, 900]}, text: "Registration;MSN;Lessor;Country;Entry into service;Flight cycles;Cycles per year|X-AAA;501;One;NO;2004-05-01;18234;1200|X-AAB;517;One;NO;2005-01-12;21007;1100|Y-BBA;640;Two;IT;2009-02-20;9456;900"}
  es_traccion: {type: strengths, as: ods, table: {strength: [482, 479, 488, 476]}, text: "Muestra;Colada;Laboratorio;Diámetro (mm);Rm (MPa);Alargamiento (%);Observaciones|M1;771;Norte;10.01;482;18.5;|M2;771;Norte;9.98;479;21;|M3;790;Sur;10.02;488;17.5;repetido|M4;790;Sur;10;476;19.5;"}
  sv_utmattning: {type: lives, keys: {columns: {life: Cykler}}, table: {life: [45210, 88123, 61877, 70455]}, text: "Prov;Datum;Operatör;Bredd (mm);Cykler|1;2024-03-04;AL;12,5;45210|2;2024-03-05;AL;12,4;88123|3;2024-03-08;BN;12,5;61877|4;2024-03-12;BN;12,6;70455"}
  tr_yorulma: {type: lives, keys: {columns: {life: Çevrim}}, table: {life: [45210, 88123, 61877, 70455]}, text: "Numune No;Tarih;Kalınlık (mm);Çevrim|N1;04.03.2024;2,01;45210|N2;05.03.2024;2,03;88123|N3;08.03.2024;1,98;61877|N4;12.03.2024;2,00;70455"}
  lugs_load: {type: lives, table: {life: [45210, 88123, 61877, 70455]}, text: "Lug,Pmax (kN),Pmin (kN),Torque (Nm),Pin dia (mm),Cycles,Notes|L1,20.1,2.0,12,9.52,45210,|L2,20.0,2.1,12,9.53,88123,fretting at bore|L3,19.9,2.0,12,9.52,61877,|L4,20.0,2.0,12,9.52,70455,"}
  r_export: {type: fatigue, table: {runout: [0, 0, 1]}, text: "\"\",\"id\",\"stress\",\"cycles\",\"runout\",\"lab\",\"year\"|\"1\",101,300,45210,FALSE,\"A\",2019|\"2\",104,250,388123,FALSE,\"B\",2021|\"3\",105,200,1e+07,TRUE,\"A\",2021"}
  ru_prochnost: {type: strengths, as: xls, keys: {columns: {strength: "σв, МПа"}}, table: {strength: [482, 479, 488, 476]}, text: "№ п/п;Маркировка;Плавка;Толщина, мм;σв, МПа;δ, %|1;К-1;77;2.01;482;18.5|2;К-2;77;2.03;479;21|3;К-3;79;1.98;488;17.5|4;К-4;79;2;476;19.5"}
  unread_thousands: {type: lives, table: {life: [45210, 88123, 61877]}, text: "ID;Pmax (N);Cycles|A1;12,345;45210|A2;12,350;88123|A3;12,298;61877"}
treacherous:
  remark_cracked_only: {type: lives, cause: Remarks, text: "Tail,Flights,Remarks|N1,18234,crack at frame 42|N2,21007,|N3,9456,|N4,15320,crack at frame 44|N5,12001,"}
  surface: {type: fatigue, cause: Surface, text: "ID,Surface roughness,Stress (MPa),Cycles|A1,0.2,300,452100|A2,0.2,250,1881230|A3,12.5,300,61877|A4,12.5,250,270455"}
  thickness_two: {type: crack_growth, cause: Environment, text: "Specimen,Environment,Cycles,a (mm)|A,air,0,1.5|A,air,1000,1.7|B,salt,0,1.5|B,salt,1000,2.9"}
  location_mixed: {type: lives, cause: Component, text: "Tail,Component,Flights,Status|N1,wing spar,18234,Failed|N2,door hinge,2107,Failed|N3,wing spar,19456,Runout|N4,door hinge,1532,Failed"}
  minutes_in_rows: {type: lives, cause: "45 min", text: "ID,Life (h)|A1,12.5|A2,45 min|A3,8.2"}
  kelvin: {type: lives, cause: "T (K)", text: "ID,T (K),Cycles|A1,293,452100|A2,473,88123|A3,573,21877|A4,673,7045"}
  strain_pct: {type: lives, cause: ε, text: "ID,Δε (%),Nf|A1,0.4,452100|A2,0.6,88123|A3,0.8,21877|A4,1.2,7045"}
  blank_result: {type: lives, as: xlsx, cause: Esito, text: "Provino;Cicli;Esito|1;45210;rotto|2;2000137;interrotto|3;61877;rotto|4;70455;rotto"}
  overhaul: {type: lives, cause: TSO, text: "S/N,TSN,TSO,Status|A1,12310,2310,Failed|A2,9804,1804,Suspended|A3,3120,3120,Failed"}
  both_signs: {type: strengths, keys: {absolute: strength}, cause: both signs, text: "ID,Strength (MPa)|A1,812|A2,798|A3,-512|A4,-498"}
  alloy_all_failed: {type: lives, keys: {all_failed: true}, cause: Legierung, text: "Probe;Legierung;Lastspiele|1;2024-T3;45210|2;2024-T3;58123|3;7075-T6;21877|4;7075-T6;30455"}
  mistyped_mark: {type: lives, keys: {columns: {runout: Tila}, status_marks: {runout: [ehja]}}, cause: Tila, text: "N;Tila|1100;rikki|1200;ehjä"}
  status_under_machine: {type: lives, cause: Machine, text: "ID,Machine,Cycles|A1,tripped on crack,45210|A2,switched off,88123|A3,tripped on crack,61877|A4,switched off,70455"}
  removal_reason: {type: lives, cause: Reason, text: "S/N,Hours,Reason|A1,2310,Crack|A2,1804,Scheduled|A3,3120,Scheduled|A4,995,Crack"}
  mode_dash: {type: lives, cause: Failure location, text: "ID,Cycles,Failure location|A1,45210,hole|A2,88123,/|A3,61877,hole|A4,70455,fillet"}
  grip_failures: {type: fatigue, cause: grip, text: "ID,Stress (MPa),Cycles,Runout,Valid|A1,380,45210,0,yes|A2,350,8123,0,no (grip)|A3,320,301877,0,yes|A4,280,5000000,1,yes"}
  remark_once: {type: lives, cause: Remarks, text: "ID,Cycles,Remarks|A1,45210,|A2,58123,test aborted - power cut|A3,61877,|A4,70455,"}
  remark_once_de: {type: lives, cause: Bemerkung, text: "Probe;Lastspiele;Bemerkung|A1;45210;|A2;58123;ohne Anriss ausgebaut|A3;61877;|A4;70455;"}
  remark_with_status: {type: lives, cause: Comment, text: "ID,Cycles,Status,Comment|A1,45210,Failed,|A2,58123,Failed,did not fail - machine fault|A3,61877,Failed,|A4,70455,Failed,"}
  remark_constant_ru: {type: lives, cause: Примечание, text: "Образец;Число циклов;Примечание|1;45210;|2;158123;снят с испытаний|3;61877;|4;170455;снят с испытаний"}
  label_starred: {type: lives, cause: "*", text: "Specimen,Cycles|A1,45210|A2*,158123|A3,61877|A4*,170455"}
  label_runout: {type: lives, cause: RO, text: "Specimen,Cycles|A1,45210|A2 (RO),158123|A3,61877|A4,70455"}
  flag_column: {type: lives, cause: Flag, text: "ID,Cycles,Flag|A1,45210,|A2,58123,1|A3,61877,|A4,70455,"}
  two_alloys_as_name: {type: fatigue, cause: Material name, text: "Material name,Stress (MPa),Cycles|2024-T3,300,45210|2024-T3,250,188123|7075-T6,300,61877|7075-T6,250,270455"}
  notch_radius: {type: fatigue, cause: Notch radius, text: "ID,Notch radius (mm),Stress (MPa),Cycles|A1,0.1,300,4521|A2,0.1,250,18812|A3,5,300,618770|A4,5,250,2704550"}
  spectrum_name: {type: lives, cause: Spectrum, text: "ID,Spectrum ID,Flights|A1,severe,4521|A2,severe,5812|A3,mild,61877|A4,mild,70455"}
  stress_level: {type: lives, cause: Level, text: "ID,Level,Cycles|A1,300,4521|A2,300,5812|A3,200,61877|A4,200,70455"}
  loads_de: {type: lives, cause: Oberlast, text: "Probe;Oberlast [kN];Lastspiele|A1;30,1;4521|A2;27,5;9812|A3;22,4;61877|A4;18,0;270455|A5;16,2;570455"}
  loads_ru: {type: lives, cause: Напряжение, text: "Образец;Напряжение, МПа;Число циклов|A1;300;4521|A2;275;9812|A3;224;61877|A4;180;270455"}
  temperature_de: {type: strengths, cause: Prüftemp, text: "Probe;Prüftemperatur [°C];Rm [MPa]|A1;20;482|A2;100;455|A3;150;410|A4;200;350|A5;250;260"}
  temperature_t: {type: strengths, cause: "T (°C)", text: "ID,T (°C),UTS (MPa)|A1,20,482|A2,20,479|A3,250,260|A4,250,255"}
  ageing_hours: {type: strengths, cause: Exposure, text: "ID,Exposure (h),UTS (MPa)|A1,0,482|A2,100,455|A3,500,410|A4,1000,350|A5,3000,260"}
  prior_cycles: {type: lives, cause: Prior, text: "ID,Prior cycles,Cycles|A1,0,45210|A2,10000000,8123|A3,0,61877|A4,0,70455"}
  counts_first: {type: lives, cause: Stück, text: "Stück;Stunden;Status|1;900;F|2;1800;F|12;500;S|31;2500;S|48;1500;S", keys: {columns: {life: Stunden}}}
  mean_stress_de: {type: fatigue, cause: Vorspannung, text: "Spannungsamplitude [MPa];Vorspannkraft Vorspannung [kN];Lastspiele|100;0;450210|100;10;188123|100;20;61877|100;30;20455"}
  thousands_footnote: {type: lives, cause: thousands, text: "ID,Cycles|A1,45.2|A2,88.1|A3,61.9|# all lives in thousands"}
  thousands_pl: {type: lives, keys: {columns: {life: column 2}}, table: {life: [45200, 88100, 61900]}, text: "Próbka;Liczba cykli w tys.|P1;45,2|P2;88,1|P3;61,9"}
  fractional_cycles: {type: fatigue, cause: Cycles, text: "Stress (MPa),Cycles|380,4.66|350,4.95|320,5.48|300,5.71|280,6.32"}
  mixed_strength_units: {type: strengths, cause: times, text: "ID,Strength|A1,482|A2,479|A3,0.488|A4,476|A5,481"}
  sentinel: {type: lives, cause: "999", text: "ID,Hours|A1,2310|A2,999999|A3,1804|A4,3120|A5,995"}
  clock_as_life: {type: lives, cause: "08:15", text: "Specimen,Time,Load cycles applied|A1,08:15,45210|A2,13:40,88123|A3,09:05,61877"}
  mean_row_es: {type: strengths, table: {strength: [482, 479, 488]}, cause: mean, text: "Probeta;Rm (MPa)|1;482|2;479|3;488|Media;483|Desviación;4,6"}
  min_row_zh: {type: strengths, as: xlsx, table: {strength: [482, 479, 488]}, cause: 标准, text: "编号;Rm (MPa)|1;482|2;479|3;488|标准要求;420"}
  requirement_it: {type: strengths, as: xlsx, cause: Richiesto, text: "Provino;Rm (MPa)|Richiesto;420|1;482|2;479|3;488|4;476"}
  ok_nok: {type: lives, as: xlsx, cause: Befund, text: "Kennzeichen;Flights;Befund|X-A;18234;i.O.|X-B;21007;n.i.O.|X-C;9456;i.O.|X-D;15320;i.O."}
  crack_size_blank: {type: lives, as: xlsx, cause: Risslänge, text: "Kennzeichen;Flights;Risslänge [mm]|X-A;18234;2.5|X-B;21007;|X-C;9456;|X-D;15320;1.1|X-E;17320;4.1|X-F;19320;0.7"}
  date_blank_fr: {type: lives, cause: Date de rupture, text: "Repère;Cycles;Date de rupture|R1;45210;04/03/2024|R2;88123;|R3;61877;08/03/2024|R4;70455;"}
  depth_zero: {type: lives, cause: Depth, text: "Tail,Flights,Depth (mm)|N1,18234,2.5|N2,21007,0|N3,9456,0|N4,15320,1.1"}
  free_text_status: {type: lives, cause: Disposition, text: "Hours,Disposition|2310,scrapped with crack|1804,back on wing|3120,sold|995,cracked at bore|1500,stored|1720,leased out|2222,lost|2890,cracked at rim"}
  constant_survivors: {type: lives, cause: Zustand, text: "Kennzeichen;Flights;Zustand|X-A;18234;rissfrei|X-B;21007;rissfrei|X-C;9456;rissfrei"}
  ones_and_zeros: {type: lives, as: xls, cause: ambiguous, text: "Hours;Status|2310;1|1804;0|3120;0|995;1"}
  aircraft_retired: {type: aircraft, cause: Status, text: "Tail,Flights,Status|N1,18234,active|N2,41007,retired|N3,9456,active"}
  aircraft_usage_week: {type: aircraft, table: {usage: [1200, 1440]}, cause: Usage, text: "Tail,Flights,Usage (per quarter)|N1,18234,300|N2,21007,360"}
  aircraft_usage_de: {type: aircraft, keys: {columns: {usage: Flüge pro Monat}}, table: {usage: [1200, 1440]}, cause: Monat, text: "Tail;Flights;Flüge pro Monat|N1;18234;100|N2;21007;120"}
  crack_increment: {type: crack_growth, cause: Δ, text: "Specimen,Cycles,Δa (mm)|A,0,0.1|A,1000,0.4|A,2000,0.5"}
  strength_direction: {type: strengths, cause: Direction, text: "ID,Direction,UTS (MPa)|A1,L,482|A2,L,479|A3,ST,401|A4,ST,396"}
  sheets_two_loads: {type: lives, cause: MPa, files: {a.csv: "Tested at 300 MPa|ID,Cycles|A1,4521|A2,5812|A3,4999", b.csv: "Tested at 200 MPa|ID,Cycles|B1,61877|B2,70455|B3,88123"}}
  signal_two_units: {type: detection_trials, cause: signal, files: {a.csv: "size (mm),signal (mV)|1,120|2,340", b.csv: "size (mm),signal (V)|1.5,0.21|2.5,0.44"}}
  signal_percent: {type: detection_trials, table: {signal: [12, 34]}, text: "size (mm),signal (%)|1,12|2,34"}
