"""Three banks, in the forms in which the panel's tests upload them."""

DEBTS = "debtor,creditor,amount\nAsh,Elm,70\nElm,Fir,45\nFir,Ash,8\n"
GERMAN = "Von;An;Höhe\nAsh;Elm;1.200\nElm;Fir;800\nFir;Ash;90\n"
MATRIX = ",Ash,Elm,Fir\nAsh,0,70,0\nElm,0,0,45\nFir,8,0,0\n"
BANKS = "bank,assets,outside_debt\nAsh,110,30\nElm,80,15\nFir,60,40\n"
ODD_BANKS = 'Wer,"Kasse\nin Euro",Einlagen\nAsh,95,3\nElm,80,15\nFir,61,40\n'
TOTALS = (
    "bank,owed,claims,assets,outside_debt\nAsh,9,2,20,6\nElm,4,3,9,0\nFir,7,5,8,1\nOak,4,2,5,2\n"
)
