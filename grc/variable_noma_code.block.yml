id: variable_noma_code
label: Code
category: '[NOMA]/Coding'

flags: [show_id]

parameters:
- id: spec
  label: Code
  dtype: string
  default: nr:520,1560

value: ${ noma.codes.parse_code(spec) }

templates:
  imports: from gnuradio import noma
  var_make: self.${id} = ${id} = noma.codes.parse_code(${spec})

documentation: |
  A code, for the other blocks to name by this ID. Its sizes are ID.k and ID.n.

  Code: one of these, with K message bits and N sent bits; a matrix file's path; or none.
    nr:K,N and nr-tb:K,N,R,Q,LAYERS,RV, 5G's LDPC code and its transport block
    wifi:1944,1/2 and wifi-payload:K,RATE,STEP
    lte:K,N,RV and turbo:K
    polar:K,N,CRC,EBN0 and nr-polar:LINK,K,N,RNTI
    tanner:Q,ROWS,COLUMNS,A,B and mu-ira:NAME,K

file_format: 1
