id: noma_lmmse_detector
label: LMMSE Detector
category: '[NOMA]/Uplink'

parameters:
- id: users
  label: Users
  dtype: int
  default: '2'
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '1'
- id: modulation
  label: Modulation
  dtype: enum
  default: '''bpsk'''
  options: ['''bpsk''', '''qpsk''', '''16qam''', '''64qam''', '''256qam''']
  option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM]
- id: hold
  label: Hold
  dtype: int
  default: '1'
- id: receiver
  label: Receiver
  dtype: enum
  default: '''lmmse'''
  options: ['''lmmse''', '''lmmse-sic''', '''iterative''']
  option_labels: [lmmse, lmmse-sic, iterative]
- id: rounds
  label: Rounds
  dtype: int
  default: '4'
  hide: ${ 'part' if 'iterative' in str(receiver) else 'all' }
- id: gains_db
  label: Users' Gains (dB)
  dtype: raw
  default: None
  category: Options
  hide: part
- id: noise_power
  label: Noise Power
  dtype: real
  default: '0.01'
  category: Options
  hide: part

inputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }
- label: state
  domain: stream
  dtype: complex
  vlen: ${ rx_antennas * users }
  optional: false

outputs:
- label: llr
  domain: stream
  dtype: float
  multiplicity: ${ users }

asserts:
- ${ 1 <= users <= 64 }
- ${ 1 <= rx_antennas <= 64 }
- ${ gains_db is None or len(gains_db) == users }
- ${ 1 <= hold <= 2**30 }
- ${ 1 <= rounds <= 10000 }
- ${ 0 <= noise_power <= 1e30 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.lmmse_detector(
        users=${users},
        rx_antennas=${rx_antennas},
        hold=${hold},
        modulation=${modulation},
        gains_db=${gains_db},
        noise_power=${noise_power},
        receiver=${receiver},
        rounds=${rounds},
    )

documentation: |
  Gives each user's LLRs, with no code to help. An LLR is ln P(1)/P(0).

  Receiver: lmmse cancels nothing. lmmse-sic decides and cancels each user in turn.
  iterative cancels each by its mean, and goes round the users Rounds times.

  Hold: the symbols for each channel matrix. It must be the same at both ends of the
  state stream.

  Users' Gains (dB): each one's mean power at the receiver. The strongest is cancelled
  first. With None, user 1 is.

  Noise Power: used until a noise_power tag arrives. The channel block and the burst
  receiver send one.

file_format: 1
