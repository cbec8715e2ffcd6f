id: noma_uplink_encoder
label: Uplink Encoder
category: '[NOMA]/Uplink'

parameters:
- id: code
  label: Code
  dtype: string
  default: mu-ira:A,512
- id: user
  label: User
  dtype: int
  default: '1'
- id: seed
  label: Seed
  dtype: int
  default: '0'
  category: Options
  hide: part

inputs:
- label: bits
  domain: stream
  dtype: byte

outputs:
- label: code
  domain: stream
  dtype: byte

asserts:
- ${ isinstance(noma._grc.codes(code), noma.codes.Code) }
- ${ 1 <= user <= 64 }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.uplink_encoder(
        code=${_grc.source(code)},
        user=${user},
        seed=${seed},
    )

documentation: |
  Encodes, and applies one user's interleaver. Send the result to a one-user
  Superposition Mapper. For QAM, give that mapper the code too.

  Code: an MU-IRA or LDPC code, the same for all users.

  User: counted from 1. It selects the interleaver.

file_format: 1
