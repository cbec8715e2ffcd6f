id: noma_uplink_receiver
label: Uplink Receiver
category: '[NOMA]/Uplink'

parameters:
- id: code
  label: Code
  dtype: raw
  default: noma.ldpc.MuIraCode('A', 512)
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
  default: '''iterative'''
  options: ['''iterative''', '''lmmse-sic''']
  option_labels: [iterative, lmmse-sic]
- id: max_iterations
  label: Iterations
  dtype: int
  default: '250'
- id: list_size
  label: List Size
  dtype: int
  default: '8'
  category: Options
  hide: part
- id: seed
  label: Seed
  dtype: int
  default: '0'
  category: Options
  hide: part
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
- label: user
  domain: stream
  dtype: byte
  multiplicity: ${ users }

asserts:
- ${ isinstance(code, noma.codes.Code) }
- ${ 1 <= users <= 64 }
- ${ 1 <= rx_antennas <= 64 }
- ${ gains_db is None or len(gains_db) == users }
- ${ 1 <= hold <= 2**30 }
- ${ 1 <= max_iterations <= 10000 }
- ${ 1 <= list_size <= 32 }
- ${ seed >= 0 }
- ${ 0 <= noise_power <= 1e30 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.uplink_receiver(
        code=${code},
        users=${users},
        rx_antennas=${rx_antennas},
        hold=${hold},
        modulation=${modulation},
        gains_db=${gains_db},
        receiver=${receiver},
        max_iterations=${max_iterations},
        list_size=${list_size},
        seed=${seed},
        noise_power=${noise_power},
    )

documentation: |
  Decodes every user's message. Each complex antenna counts as two real ones.

  Code: an MU-IRA or LDPC code, the same for all users.

  Hold: the symbols for each channel matrix. It must be the same at both ends of the
  state stream.

  Receiver: iterative alternates the LMMSE detector with the decoders. lmmse-sic decodes
  and cancels each user once.

  Users' Gains (dB): each one's mean power at the receiver. The strongest is cancelled
  first. With None, user 1 is.

  Noise Power: used until a noise_power tag arrives. The channel block and the burst
  receiver send one.

  List Size: for polar codes. 1 is successive cancellation.

file_format: 1
