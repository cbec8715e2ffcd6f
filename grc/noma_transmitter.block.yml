id: noma_transmitter
label: NOMA Transmitter
category: '[NOMA]/Whole Link'

parameters:
- id: system
  label: System
  dtype: enum
  default: awgn
  options: [awgn, v2v, phase-rotated, sm, noma-sm, uplink, file]
  option_labels: [One user, Power-domain NOMA, Phase-rotated NOMA, Spatial modulation,
    NOMA-SM, Uplink NOMA, Scenario file]
- id: scenario
  label: Scenario
  dtype: file_open
  default: v2v
  hide: ${ 'none' if system in ('file',) else 'all' }
- id: code
  label: Code
  dtype: string
  default: nr:520,1560
  hide: ${ 'all' if system == 'file' else 'none' }
- id: modulation
  label: Modulation
  dtype: enum
  default: qpsk
  options: [bpsk, qpsk, 8psk, 16qam, 64qam, 256qam]
  option_labels: [BPSK, QPSK, 8-PSK, 16-QAM, 64-QAM, 256-QAM]
  hide: ${ 'all' if system in ('file', 'phase-rotated') else 'none' }
- id: powers
  label: Powers
  dtype: real_vector
  default: '[0.2, 0.8]'
  hide: ${ 'none' if system in ('v2v', 'noma-sm') else 'all' }
- id: tx_antennas
  label: Transmit Antennas
  dtype: int
  default: '2'
  hide: ${ 'none' if system in ('sm', 'noma-sm') else 'all' }
- id: users
  label: Users
  dtype: int
  default: '2'
  hide: ${ 'none' if system in ('uplink',) else 'all' }
- id: waveform
  label: Waveform
  dtype: enum
  default: single-carrier
  options: [single-carrier, 11p, 11bd, nr30, nr60]
  option_labels: [Single carrier, OFDM 802.11p, OFDM 802.11bd, OFDM 5G 30 kHz, OFDM 5G 60 kHz]
  hide: ${ 'all' if system == 'file' else 'none' }
- id: data
  label: Data
  dtype: enum
  default: bytes
  options: [bytes, pdus, text]
  option_labels: [Byte stream, PDUs, Text messages]
- id: samples_per_symbol
  label: Samples per Symbol
  dtype: int
  default: '2'
  category: Options
  hide: part
- id: continuous
  label: Continuous
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if continuous == 'True' else 'part' }

inputs:
# One by one, as GRC would number copies from 0.
- {label: user1, domain: stream, dtype: byte, hide: "${ data != 'bytes' }"}
- {label: user2, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 2 }"}
- {label: user3, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 3 }"}
- {label: user4, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 4 }"}
- {label: user5, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 5 }"}
- {label: user6, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 6 }"}
- {label: user7, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 7 }"}
- {label: user8, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 8 }"}
- {label: user9, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 9 }"}
- {label: user10, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 10 }"}
- {label: user11, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 11 }"}
- {label: user12, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 12 }"}
- {label: user13, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 13 }"}
- {label: user14, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 14 }"}
- {label: user15, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 15 }"}
- {label: user16, domain: stream, dtype: byte, hide: "${ data != 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 16 }"}
- {label: user1, domain: message, id: user1, optional: true, hide: "${ data == 'bytes' }"}
- {label: user2, domain: message, id: user2, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 2 }"}
- {label: user3, domain: message, id: user3, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 3 }"}
- {label: user4, domain: message, id: user4, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 4 }"}
- {label: user5, domain: message, id: user5, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 5 }"}
- {label: user6, domain: message, id: user6, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 6 }"}
- {label: user7, domain: message, id: user7, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 7 }"}
- {label: user8, domain: message, id: user8, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 8 }"}
- {label: user9, domain: message, id: user9, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 9 }"}
- {label: user10, domain: message, id: user10, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 10 }"}
- {label: user11, domain: message, id: user11, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 11 }"}
- {label: user12, domain: message, id: user12, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 12 }"}
- {label: user13, domain: message, id: user13, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 13 }"}
- {label: user14, domain: message, id: user14, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 14 }"}
- {label: user15, domain: message, id: user15, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 15 }"}
- {label: user16, domain: message, id: user16, optional: true, hide: "${ data == 'bytes' or noma._grc.shape(system, scenario, powers, tx_antennas, users).users < 16 }"}

outputs:
- label: tx
  domain: stream
  dtype: complex
  multiplicity: ${ noma._grc.shape(system, scenario, powers, tx_antennas, users).tx_antennas }

asserts:
- ${ noma._grc.modem(system, scenario, code, modulation, powers, tx_antennas, users, waveform).users <= 16 }
- ${ 2 <= samples_per_symbol <= 16 }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.radio.transmitter(
    % if system == 'file':
        ${scenario},
    % else:
        noma.links.scenario_from_fields(
            system='${system}',
            code=${_grc.source(code)},
            modulation='${modulation}',
            powers=${powers},
            tx_antennas=${tx_antennas},
            users=${users},
            waveform='${waveform}',
        ),
    % endif
        data='${data}',
        samples_per_symbol=${samples_per_symbol},
        continuous=${continuous},
    )

documentation: |
  A whole transmitter: each user's data in, and each antenna's samples out, as bursts.
  Give the NOMA Receiver the same settings. It ends when its inputs have, and all is sent.
  A File Source needs Repeat set to No.

  System: with Scenario file, a TOML file's path or a built-in name sets everything.
  `gr-noma scenario v2v` prints one to start from.

  Code: a name such as nr:520,1560 or polar:512,1024,11, a matrix file, or none.

  Powers: each user's share of the power, nearest first. They sum to 1.

  Data: byte streams may have any lengths. A burst leaves when every user has filled a
  packet or has ended, so use PDUs or text for data that comes now and then.

  Continuous: Yes fills the gaps with zeros, for a SoapySDR sink. For a USRP sink, choose
  No, and give it packet_len as its TSB tag name.

file_format: 1
