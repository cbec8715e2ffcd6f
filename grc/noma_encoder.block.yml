id: noma_encoder
label: Encoder
category: '[NOMA]/Coding'

parameters:
- id: code
  label: Code
  dtype: string
  default: nr:520,1560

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

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.encoder(
        code=${_grc.source(code)},
    )

documentation: |
  Turns each k message bits into n code bits, one bit to a byte. Tags move to the first
  item of their frame.

  Code: a name such as nr:520,1560, a matrix file, the ID of a Code block, or any expression.

file_format: 1
