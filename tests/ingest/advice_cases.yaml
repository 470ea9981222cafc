# Made-up files that draw each message which offers a key. A bar ends a line.
# `follow` lists every key that the message offers, with the table that is right where the message
# says that the key applies. `fill` gives the user's own word for a blank in capitals, `with` the
# keys that the message asks for along with it, and `asks` a question that must still stand.
found_at:
  type: lives
  text: Age at inspection|1100|1900
  follow:
    "constants: {last_clear: 0}": {last_clear: [0, 0]}
    "columns: {last_clear: null}": {life: [1100, 1900], last_clear: null}
same_file_twice:
  type: lives
  files: {a.csv: Cycles|1101|1902, b.csv: Cycles|1101|1902}
  follow: {"allow_identical_files: true": {life: [1101, 1902, 1101, 1902]}}
units_meant_to_convert:
  type: strengths
  text: UTS [GPa]|2.5
  replaces: {units: {strength: MPa}}
  follow: {"convert_to: {strength: MPa}": {strength: [2500], unit: MPa}}
unit_in_a_title:
  type: strengths
  text: Strengths in ksi||ID,UTS|A,72
  replaces: {units: {strength: MPa}}
  follow: {"units: {strength: ksi}": {strength: [72], unit: ksi}}
label_in_two_files:
  type: lives
  files: {a.csv: "Serial number,Hours|A1,1253", b.csv: "Serial number,Hours|A1,1271"}
  follow: {"ignore: [Serial number]": {life: [1253, 1271]}}
data_above_the_header:
  type: lives
  text: 1,5|ID,Cycles|A,1101
  follow: {"header_row: 2": {life: [1101]}}
one_file_without_a_unit:
  type: strengths
  files: {a.csv: "UTS (MPa)|512", b.csv: UTS|498}
  fill: {UNIT: MPa}
  follow: {"units: {strength: UNIT}": {strength: [512, 498], unit: MPa}}
two_lives:
  type: lives
  text: Cycles,Flights|1101,211|1902,398
  follow:
    "columns: {life: Cycles}": {life: [1101, 1902], unit: cycles}
    "columns: {life: Flights}": {life: [211, 398], unit: flights}
rival_life:
  type: lives
  text: Cycles,LIFE|1101,211
  follow: {"columns: {life: LIFE}": {life: [211]}}
amplitudes_alone:
  type: counted_cycles
  text: Amplitude,Count|100,2|50,30
  fill: {VALUE: "20"}
  follow: {"constants: {mean_stress: VALUE}": {mean_stress: [20, 20]}}
unnamed_measures:
  type: counted_cycles
  text: hi,lo,Count|100,10,2
  fill: {"max_stress: HEADER": "max_stress: hi", "min_stress: HEADER": "min_stress: lo"}
  follow: {"columns: {max_stress: HEADER, min_stress: HEADER}": {min_stress: [10]}}
cycles_without_a_count:
  type: counted_cycles
  text: Max,Min|100,10|80,20
  fill: {HEADER: Anzahl}
  follow:
    "columns: {count: HEADER}": {refused: no column 'Anzahl'}
    "constants: {count: 1}": {count: [1, 1]}
counter:
  type: lives
  text: Start,End,Pcs|0,500,3|500,1200,7|1200,2000,4
  fill: {HEADER: Pcs}
  follow: {"columns: {count: HEADER}": {count: [3, 7, 4], last_clear: [0, 500, 1200]}}
start_is_ambiguous:
  type: lives
  text: From,To,Failed|1,9,1|3,12,1
  follow:
    "columns: {last_clear: From}": {last_clear: [1, 3], entry: null}
    "columns: {entry: From}": {entry: [1, 3], last_clear: null}
counted_failures:
  type: lives
  text: Hours,Failures,Survivors|11,2,3
  follow: {"columns: {last_clear: null}": {count: [2, 3], runout: [false, true]}}
unclear_multiple:
  type: lives
  text: id,Cycles x 10^-3|A,72
  keys: {columns: {life: column 2}}
  fill: {UNIT: kc}
  follow: {"units: {life: UNIT}": {life: [72000]}}
word_in_brackets:
  type: strengths
  text: id,Strength (dry) [ksi]|A,72
  follow: {"units: {strength: ksi}": {strength: [72], unit: ksi}}
empty_batch:
  type: strengths
  text: Batch,UTS|A,512|,498|B,505
  follow:
    "fill_down: [group]": {group: [A, A, B]}
    "columns: {group: null}": {strength: [512, 498, 505], group: null}
misnamed_header:
  type: lives
  text: Lastwechsel,Rig|1101,A
  replaces: {columns: {life: Lastwexel}}
  fill: {…: Lastwechsel}
  follow: {"columns: {life: …}": {life: [1101]}}
no_specimen:
  type: site_lives
  text: Site,Cycles|1,1101|2,1902
  fill: {HEADER: Site}
  follow:
    "columns: {specimen: HEADER}": {refused: no column for site}
    "layout: one_specimen": {specimen: [a, a], life: [1101, 1902]}
    "type: lives": {life: [1101, 1902]}
no_life:
  type: lives
  text: North,South|1101,1302|1902,1711
  fill: {HEADER: North}
  follow:
    "columns: {life: HEADER}": {life: [1101, 1902], asks: South}
    "layout: wide": {life: [1101, 1902, 1302, 1711], group: [North, North, South, South]}
unusual_only_column:
  type: lives
  text: gears|4325|6089
  follow: {"columns: {life: gears}": {life: [4325, 6089]}}
unusual_word:
  type: lives
  text: ID,Block cycles|A,4325
  follow: {"columns: {life: Block cycles}": {life: [4325]}}
counts_taken_for_ages:
  type: lives
  text: Alter,Failure count,Censored count|900,2,30|1500,3,25
  fill: {HEADER: Alter}
  follow: {"columns: {life: HEADER}": {refused: speaks of units that did not fail}}
compression:
  type: strengths
  text: UCS (MPa)|-512|-498
  follow: {"absolute: [strength]": {strength: [512, 498]}}
tension_and_compression:
  type: strengths
  text: Strength (MPa)|812|-498
  follow: {"absolute: [strength]": {asks: both signs}}
units_against_the_header:
  type: lives
  text: id,Hours (wing)|A,72
  replaces: {units: {life: cycles}}
  follow: {"units: {life: hours}": {life: [72], unit: hours}}
either_mark:
  type: lives
  text: ID;Hours|A;1,234
  follow:
    'decimal: "."': {life: [1234]}
    'decimal: ","': {life: [1.234]}
likely_mark:
  type: lives
  text: ID,Hours|A,1.234
  follow:
    'decimal: "."': {life: [1.234]}
    'decimal: ","': {life: [1234]}
requirement_row:
  type: strengths
  text: id,UTS|Minimum required,540|1,612|2,598
  fill: {REASON: no test}
  follow: {"exclude: [{rows: [2], file: a.csv, reason: REASON}]": {strength: [612, 598]}}
starred:
  type: lives
  text: Specimen,Cycles|A1,45210|A2*,158123
  follow: {"ignore: [Specimen]": {runout: [false, false]}}
repeated_label:
  type: lives
  text: Specimen,Cycles|A1,45210|A1,58123|A2,61877
  follow: {"ignore: [Specimen]": {life: [45210, 58123, 61877]}}
group_of_runouts:
  type: lives
  text: Group,Hours|unbroken lot,11|other,12
  keys: {columns: {runout: null}}
  follow: {"all_failed: true": {runout: [false, false]}}
file_of_runouts:
  type: lives
  files: {failures.csv: Hours|11|12, suspensions.csv: Hours|21|22}
  follow:
    "per_file: {suspensions.csv: {constants: {runout: true}}}": {runout: [false, false, true, true]}
    "per_file: {suspensions.csv: {all_failed: true}}": {asks: differs between the files}
second_curve:
  type: crack_growth
  text: Path,Cycles,a (mm)|p,0,1|p,10,2|q,0,1|q,10,3
  fill: {HEADER: Path}
  follow:
    "columns: {specimen: HEADER}": {specimen: [p, p, q, q]}
    "layout: one_specimen": {asks: Path}
column_explains:
  type: lives
  text: Cycles,Method,Status|412000,New,F|655000,New,F|530000,New,F|91000,Old,F|120000,Old,F|77000,Old,F
  fill: {VALUE: Old}
  follow:
    "columns: {group: Method}": {group: [New, New, New, Old, Old, Old]}
    "select: {Method: VALUE}": {life: [91000, 120000, 77000]}
files_differ:
  type: strengths
  files: {RTD.csv: UTS|612|598|605, ETW.csv: UTS|402|391|410}
  follow: {"columns: {condition: file name}": {condition: [RTD, RTD, RTD, ETW, ETW, ETW]}}
wrong_type:
  type: load_history
  text: Max stress,Min stress,Count|100,10,2|80,20,30
  follow: {"type: counted_cycles": {count: [2, 30]}}
length_in_one_file:
  type: strengths
  files: {a.csv: "UTS,Gauge length|512,10", b.csv: UTS|498}
  follow: {"columns: {length: null}": {strength: [512, 498], length: null}}
pile_of_lives:
  type: lives
  text: N|411|2000|2000
  follow:
    "runout_at: 2000": {runout: [false, true, true]}
    "all_failed: true": {runout: [false, false, false]}
round_longest:
  type: lives
  text: Cycles|41123|88127|1000000
  follow: {"all_failed: true": {runout: [false, false, false]}}
tied_lives:
  type: lives
  text: Cycles|411|1234|1234|1234
  follow: {"all_failed: true": {runout: [false, false, false, false]}}
label_written_once:
  type: strengths
  text: Condition,UTS|RTD,312|,298|ETW,230
  keys: {select: {Condition: RTD}}
  follow: {"fill_down: [Condition]": {strength: [312, 298]}}
marks_without_a_column:
  type: lives
  text: N;Tila|11;rikki|12;ehjä
  keys: {status_marks: {runout: [ehjä]}}
  fill: {HEADER: Tila}
  follow: {"columns: {runout: HEADER}": {runout: [false, true]}}
against_a_legend:
  type: lives
  text: Hours;Status (1=failed, 0=censored)|11;1|12;0
  replaces: {columns: {runout: Status}}
  follow: {'columns: {failed: "Status (1=failed, 0=censored)"}': {runout: [false, true]}}
some_marks_known:
  type: lives
  text: Hours,Code|11,Wearout|12,Suspended|13,Left
  fill: {MARK: Suspended}
  follow:
    "status_marks: {runout: [MARK]}": {runout: [false, true, false], last_clear: [.nan, .nan, 0]}
    "ignore: [Code]": {runout: [false, false, false]}
ones_and_zeros:
  type: lives
  text: Hours;Status|11;1|12;0
  follow:
    "columns: {runout: Status}": {runout: [true, false]}
    "columns: {failed: Status}": {runout: [false, true]}
hits_under_status:
  type: detection_trials
  text: Size,Status|0.3,0|1.9,1|0.8,0|2.5,1
  follow: {"columns: {hit: Status}": {hit: [false, true, false, true]}}
numbered_cycles:
  type: counted_cycles
  text: Cycle,Min,Max|0,604,779|1,666,698|2,636,680|3,590,720
  follow:
    "ignore: [Cycle]": {with: {constants: {count: 1}}, count: [1, 1, 1, 1]}
    "constants: {count: 1}": {refused: has a column count}
    "columns: {count: Cycle}": {count: [0, 1, 2, 3]}
counts_under_failed:
  type: lives
  text: Days,Fail|186,5|606,16|902,12|1077,18|1377,2
  follow: {"columns: {failures: Fail}": {count: [5, 16, 12, 18, 2], asks: that very age}}
lone_letter:
  type: lives
  text: Hours,Status|11,C|12,
  follow: {"ignore: [Status]": {runout: [false, false]}}
labelled_mean:
  type: strengths
  text: ID,UTS|A,512|Mean,498|C,505
  follow: {"find_summaries: false": {strength: [512, 498, 505]}}
unlabelled_mean:
  type: strengths
  text: UTS|402|613|485|500
  follow: {"find_summaries: false": {strength: [402, 613, 485, 500]}}
survivors_in_words:
  type: lives
  text: Hours,Runout hours|1101,3000|1902,3500|1500,3200
  keys: {columns: {life: Hours}}
  follow: {"ignore: [Runout hours]": {life: [1101, 1902, 1500]}}
life_by_a_letter:
  type: lives
  text: x,n|40.8,10|42.1,23|43.4,48
  follow:
    "columns: {life: x}": {life: [40.8, 42.1, 43.4], asks: "'n'"}
    "ignore: [x]": {life: [10, 23, 48]}
unread_count:
  type: lives
  text: Hours;Status;kpl|1100;F;2|1200;S;30
  follow:
    "columns: {count: kpl}": {count: [2, 30]}
    "ignore: [kpl]": {count: [1, 1]}
unread_flags:
  type: lives
  text: Hours,Tila|1100,1|1200,0|1300,1
  follow:
    "columns: {runout: Tila}": {runout: [true, false, true]}
    "columns: {failed: Tila}": {runout: [false, true, false]}
    "ignore: [Tila]": {runout: [false, false, false]}
unread_words:
  type: lives
  text: Hours,Tila|1100,Left|1200,ehjä|1300,rikki
  fill: {MARK: ehjä}
  follow:
    "columns: {runout: Tila}": {refused: status_marks}
    "status_marks: {runout: [MARK]}":
      {with: {columns: {runout: Tila}}, runout: [false, true, false], last_clear: [0, .nan, .nan]}
    "ignore: [Tila]": {runout: [false, false, false]}
numbered_rows:
  type: lives
  text: N;Laufzeit;Width|1;1100;25|2;1200;24|3;900;25
  follow: {"columns: {life: Laufzeit}": {life: [1100, 1200, 900]}}
negative_maximum:
  type: fatigue
  text: Max stress (MPa),R,Cycles|-300,10,4100|-250,10,91000
  follow: {"absolute: [stress]": {stress: [300, 250]}}
unknown_multiple:
  type: lives
  text: id;Ikä, tuhatta|A;72
  keys: {columns: {life: column 2}}
  fill: {UNIT: kc}
  follow: {"units: {life: UNIT}": {life: [72000]}}
fractional_cycles:
  type: lives
  text: ID;Cycles|A;45.2|B;88.1
  fill: {UNIT: kc}
  follow: {"units: {life: UNIT}": {life: [45200, 88100]}}
