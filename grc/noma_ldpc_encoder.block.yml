id: noma_ldpc_encoder
label: LDPC Encoder
category: '[NOMA]/Coding'

parameters:
- id: code
  label: Code
  dtype: raw
  default: noma.ldpc.nr_code(520, 1560)

inputs:
- label: bits
  domain: stream
  dtype: byte

outputs:
- label: code
  domain: stream
  dtype: byte

asserts:
- ${ isinstance(code, noma.codes.Code) }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.ldpc_encoder(
        code=${code},
    )

documentation: |
  Turns each k message bits into n code bits, one bit to a byte. Tags move to the first
  item of their frame.

  Code: the ID of a Code block.

file_format: 1
