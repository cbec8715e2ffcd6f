id: noma_uplink_receiver
label: Uplink Receiver
category: '[NOMA]/Uplink'

parameters:
- id: code
  label: Code
  dtype: string
  default: mu-ira:A,512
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
  hide: ${ 'part' if hold == 1 else 'none' }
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
# One by one, as GRC would number copies from 0.
- {label: user1, domain: stream, dtype: byte}
- {label: user2, domain: stream, dtype: byte, hide: "${ users < 2 }"}
- {label: user3, domain: stream, dtype: byte, hide: "${ users < 3 }"}
- {label: user4, domain: stream, dtype: byte, hide: "${ users < 4 }"}
- {label: user5, domain: stream, dtype: byte, hide: "${ users < 5 }"}
- {label: user6, domain: stream, dtype: byte, hide: "${ users < 6 }"}
- {label: user7, domain: stream, dtype: byte, hide: "${ users < 7 }"}
- {label: user8, domain: stream, dtype: byte, hide: "${ users < 8 }"}
- {label: user9, domain: stream, dtype: byte, hide: "${ users < 9 }"}
- {label: user10, domain: stream, dtype: byte, hide: "${ users < 10 }"}
- {label: user11, domain: stream, dtype: byte, hide: "${ users < 11 }"}
- {label: user12, domain: stream, dtype: byte, hide: "${ users < 12 }"}
- {label: user13, domain: stream, dtype: byte, hide: "${ users < 13 }"}
- {label: user14, domain: stream, dtype: byte, hide: "${ users < 14 }"}
- {label: user15, domain: stream, dtype: byte, hide: "${ users < 15 }"}
- {label: user16, domain: stream, dtype: byte, hide: "${ users < 16 }"}
- {label: user17, domain: stream, dtype: byte, hide: "${ users < 17 }"}
- {label: user18, domain: stream, dtype: byte, hide: "${ users < 18 }"}
- {label: user19, domain: stream, dtype: byte, hide: "${ users < 19 }"}
- {label: user20, domain: stream, dtype: byte, hide: "${ users < 20 }"}
- {label: user21, domain: stream, dtype: byte, hide: "${ users < 21 }"}
- {label: user22, domain: stream, dtype: byte, hide: "${ users < 22 }"}
- {label: user23, domain: stream, dtype: byte, hide: "${ users < 23 }"}
- {label: user24, domain: stream, dtype: byte, hide: "${ users < 24 }"}
- {label: user25, domain: stream, dtype: byte, hide: "${ users < 25 }"}
- {label: user26, domain: stream, dtype: byte, hide: "${ users < 26 }"}
- {label: user27, domain: stream, dtype: byte, hide: "${ users < 27 }"}
- {label: user28, domain: stream, dtype: byte, hide: "${ users < 28 }"}
- {label: user29, domain: stream, dtype: byte, hide: "${ users < 29 }"}
- {label: user30, domain: stream, dtype: byte, hide: "${ users < 30 }"}
- {label: user31, domain: stream, dtype: byte, hide: "${ users < 31 }"}
- {label: user32, domain: stream, dtype: byte, hide: "${ users < 32 }"}
- {label: user33, domain: stream, dtype: byte, hide: "${ users < 33 }"}
- {label: user34, domain: stream, dtype: byte, hide: "${ users < 34 }"}
- {label: user35, domain: stream, dtype: byte, hide: "${ users < 35 }"}
- {label: user36, domain: stream, dtype: byte, hide: "${ users < 36 }"}
- {label: user37, domain: stream, dtype: byte, hide: "${ users < 37 }"}
- {label: user38, domain: stream, dtype: byte, hide: "${ users < 38 }"}
- {label: user39, domain: stream, dtype: byte, hide: "${ users < 39 }"}
- {label: user40, domain: stream, dtype: byte, hide: "${ users < 40 }"}
- {label: user41, domain: stream, dtype: byte, hide: "${ users < 41 }"}
- {label: user42, domain: stream, dtype: byte, hide: "${ users < 42 }"}
- {label: user43, domain: stream, dtype: byte, hide: "${ users < 43 }"}
- {label: user44, domain: stream, dtype: byte, hide: "${ users < 44 }"}
- {label: user45, domain: stream, dtype: byte, hide: "${ users < 45 }"}
- {label: user46, domain: stream, dtype: byte, hide: "${ users < 46 }"}
- {label: user47, domain: stream, dtype: byte, hide: "${ users < 47 }"}
- {label: user48, domain: stream, dtype: byte, hide: "${ users < 48 }"}
- {label: user49, domain: stream, dtype: byte, hide: "${ users < 49 }"}
- {label: user50, domain: stream, dtype: byte, hide: "${ users < 50 }"}
- {label: user51, domain: stream, dtype: byte, hide: "${ users < 51 }"}
- {label: user52, domain: stream, dtype: byte, hide: "${ users < 52 }"}
- {label: user53, domain: stream, dtype: byte, hide: "${ users < 53 }"}
- {label: user54, domain: stream, dtype: byte, hide: "${ users < 54 }"}
- {label: user55, domain: stream, dtype: byte, hide: "${ users < 55 }"}
- {label: user56, domain: stream, dtype: byte, hide: "${ users < 56 }"}
- {label: user57, domain: stream, dtype: byte, hide: "${ users < 57 }"}
- {label: user58, domain: stream, dtype: byte, hide: "${ users < 58 }"}
- {label: user59, domain: stream, dtype: byte, hide: "${ users < 59 }"}
- {label: user60, domain: stream, dtype: byte, hide: "${ users < 60 }"}
- {label: user61, domain: stream, dtype: byte, hide: "${ users < 61 }"}
- {label: user62, domain: stream, dtype: byte, hide: "${ users < 62 }"}
- {label: user63, domain: stream, dtype: byte, hide: "${ users < 63 }"}
- {label: user64, domain: stream, dtype: byte, hide: "${ users < 64 }"}

asserts:
- ${ isinstance(noma._grc.codes(code), noma.codes.Code) }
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
    <%! from gnuradio.noma import _grc %>\
    noma.uplink_receiver(
        code=${_grc.source(code)},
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
