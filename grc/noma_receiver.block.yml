id: noma_receiver
label: NOMA Receiver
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
- id: user
  label: User
  dtype: int
  default: '1'
  hide: ${ 'part' if system in ('awgn', 'sm') else 'none' }
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '1'
  hide: ${ 'part' if rx_antennas == 1 else 'none' }
- id: samples_per_symbol
  label: Samples per Symbol
  dtype: int
  default: '2'
  category: Options
  hide: part

inputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }

outputs:
- label: bytes
  domain: stream
  dtype: byte
  hide: ${ data != 'bytes' }
- id: out
  domain: message
  optional: true
  hide: ${ data == 'bytes' }
- id: status
  domain: message
  optional: true

asserts:
- ${ 1 <= user <= noma._grc.modem(system, scenario, code, modulation, powers, tx_antennas, users, waveform).users }
- ${ 1 <= rx_antennas <= 64 }
- ${ 2 <= samples_per_symbol <= 16 }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.radio.receiver(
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
        user=${user},
        rx_antennas=${rx_antennas},
        data='${data}',
        samples_per_symbol=${samples_per_symbol},
    )

documentation: |
  A whole receiver for one user: samples in, and that user's data out. It finds each burst,
  and gives only what passes its CRC. Give the NOMA Transmitter the same settings. Connect
  status to a Link Monitor to see the SNR and the packets.

  System: with Scenario file, a TOML file's path or a built-in name sets everything.
  `gr-noma scenario v2v` prints one to start from.

  Code: a name such as nr:520,1560 or polar:512,1024,11, a matrix file, or none.

  Powers: each user's share of the power, nearest first. They sum to 1.

  Data: in a byte stream, zeros and the tag lost_bytes stand for what was lost. A PDU or a
  text comes out whole or not at all.

  User: counted from 1, nearest first.

file_format: 1
